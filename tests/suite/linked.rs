//! The search of two linked candidates.

use nrpolar::{Error, Llr, PdcchCandidate, PdcchHit, Precision, descramble};
use rand::prelude::*;

use crate::support::slot::{CCE_BITS, LEVELS, Searcher, candidate_at, copy_of, pair_of, received};
use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{Awgn, Message, RNTI, Receiver, dci, random};

fn found(hits: &[PdcchHit]) -> Vec<(usize, &[u8])> {
    hits.iter().map(|hit| (hit.candidate, hit.payload())).collect()
}

fn converted<T>(copies: &[Vec<f32>; 2], convert: impl Fn(&[f32]) -> Vec<T>) -> [Vec<T>; 2] {
    copies.each_ref().map(|llrs| convert(llrs))
}

#[test]
fn a_pair_gives_the_result_of_its_sum_in_the_callers_units() {
    fn search<T: Llr>(searcher: &mut Searcher, copies: &[Vec<T>; 2]) -> PdcchHit {
        let hits = searcher.search(&options!(max_false_alarm: Some(1.0)), &pair_of(copies));
        assert_eq!(hits.len(), 1);
        hits[0]
    }

    let (random, receiver) = (&mut random(), &mut Receiver::fastest(Precision::Auto));
    for (searcher, level) in Searcher::all().collect::<Vec<_>>().iter_mut().zip([1, 16, 4]) {
        let code = dci(39, CCE_BITS * level);
        let sent = Message::random(&code, random);
        let bytes = [7, 8].map(|c_init| to_i8(&copy_of(&sent, c_init, 0.5, random), 4.0));
        let mut sum = vec![0_i16; code.coded_bits()];
        for (mut llrs, c_init) in bytes.clone().into_iter().zip(7..) {
            descramble(c_init, 0, &mut llrs).unwrap();
            sum.iter_mut().zip(llrs).for_each(|(sum, llr)| *sum += i16::from(llr));
        }
        let plain =
            receiver.assert_decodes(&sent, &options!(max_false_alarm: Some(1.0)), &sum).outcome;

        let floats = bytes.each_ref().map(|llrs| llrs.iter().map(|&llr| f32::from(llr)).collect());
        let tiny = converted(&floats, |llrs| llrs.iter().map(|llr| llr / 1024.0).collect());
        for (hit, unit) in [
            (search(searcher, &bytes), 1.0),
            (search(searcher, &converted(&floats, |llrs| to_i16(llrs, 256.0))), 256.0),
            (search(searcher, &tiny), 1.0 / 1024.0),
        ] {
            assert_eq!((hit.candidate, hit.payload()), (0, &sent.payload[..]));
            assert_eq!(
                (hit.outcome.metric, hit.outcome.mismatch),
                (plain.metric * unit, plain.mismatch)
            );
        }
        let false_alarm = search(searcher, &bytes).outcome.false_alarm;
        assert!(
            (2.9..3.1).contains(&(false_alarm / plain.false_alarm))
                || false_alarm == f32::MIN_POSITIVE
        );
    }
}

#[test]
fn a_pair_with_no_wrong_sign_is_found_with_no_bit_to_spare() {
    let (code, random) = (dci(84, CCE_BITS), &mut random());
    let sent = Message::random(&code, random);
    let copies = [7, 8].map(|c_init| copy_of(&sent, c_init, 20.0, random));
    let mut pair = pair_of(&copies);
    (pair[0].sizes, pair[1].sizes) = (&[84], &[84]);
    assert_eq!(found(&Searcher::fastest().search(&options!(), &pair)), [(0, &sent.payload[..])]);
}

#[test]
fn either_copy_may_be_jammed_silent_or_another_users() {
    let (searcher, random) = (&mut Searcher::fastest(), &mut random());
    for (level, sound) in LEVELS.into_iter().flat_map(|level| [(level, 0), (level, 1)]) {
        let (payload, llrs) = received(39, level, RNTI, 7 + sound as u32, 8.0, random);
        let noise: Vec<f32> = llrs.iter().map(|_| Awgn::at(-30.0).noise(random)).collect();
        let other = received(39, level, 0x1234, 8 - sound as u32, 20.0, random).1;
        for (jam, scale) in
            [(&noise, 1.0), (&noise, 1e30), (&noise, 0.0), (&noise, f32::NAN), (&other, 5.0)]
        {
            let mut copies = [llrs.clone(), jam.iter().map(|llr| llr * scale).collect()];
            copies.swap(0, sound);
            let bytes = converted(&copies, |llrs| to_i8(llrs, 12.0));
            for hits in [
                searcher.search(&options!(), &pair_of(&copies)),
                searcher.search(&options!(), &pair_of(&bytes)),
            ] {
                assert_eq!(found(&hits), [(0, &payload[..])], "level {level}, scale {scale}");
            }
        }
    }
}

#[test]
fn a_pair_is_reported_once_whatever_else_lies_on_either_copy() {
    let (searcher, random, code) = (&mut Searcher::fastest(), &mut random(), dci(39, 864));
    let sent = Message::random(&code, random);
    let mut wide = [7, 8].map(|c_init| copy_of(&sent, c_init, 10.0, random));
    wide.iter_mut().for_each(|llrs| llrs.resize_with(1728, || Awgn::at(0.0).noise(random)));
    let narrow = converted(&wide, |llrs| llrs[..864].to_vec());

    let mut candidates = [pair_of(&wide), pair_of(&narrow), pair_of(&narrow)].concat();
    (candidates[3].repeats, candidates[5].repeats) = (None, Some(4));
    assert_eq!(found(&searcher.search(&options!(), &candidates)), [(4, &sent.payload[..])]);

    // Where the cell sent another DCI in place of one copy, both are found.
    let (payload, llrs) = received(39, 2, RNTI, 8, 8.0, random);
    let mut copies = narrow.clone();
    copies[1] = [&llrs[..], &wide[1][864..][..648]].concat();
    let candidates = [&pair_of(&copies)[..], &[candidate_at((1, 8, 0), &llrs)]].concat();
    let hits = searcher.search(&options!(), &candidates);
    assert_eq!(found(&hits), [(0, &sent.payload[..]), (2, &payload[..])]);
}

#[test]
fn hundreds_of_pairs_may_be_linked_across_any_distance() {
    let (random, mut candidates, mut expected) = (&mut random(), Vec::new(), Vec::new());
    let sent = LEVELS.map(|level| received(39, level, RNTI, 7, 8.0, random));
    let mut unlinked: Vec<usize> = Vec::new();
    for index in 0..700 {
        let repeats =
            (index % 3 == 2).then(|| unlinked.swap_remove(random.random_range(0..unlinked.len())));
        let (payload, llrs) = &sent[repeats.unwrap_or(index) % 5];
        candidates.push(candidate_at((index as u32, 7, 0), llrs));
        candidates[index].repeats = repeats;
        if repeats.is_none() {
            unlinked.push(index);
            expected.push((index, &payload[..]));
        }
    }
    assert_eq!(found(&Searcher::fastest().search(&options!(), &candidates)), expected);
}

#[test]
fn a_bad_link_gets_its_error_and_writes_nothing() {
    let llrs = received(39, 2, RNTI, 7, 20.0, &mut random()).1;
    let Searcher { decoder, cache } = &mut Searcher::fastest();
    let mut good = candidate_at((0, 7, 0), &llrs);
    (good.sizes, good.rntis) = (&[39, 40], &[RNTI, 1]);
    let mut search = |links: &[(usize, usize)], change: fn(&mut PdcchCandidate<f32>)| {
        let (mut candidates, mut hits) = ([good; 300], [PdcchHit::default(); 300]);
        links.iter().for_each(|&(second, first)| candidates[second].repeats = Some(first));
        change(&mut candidates[1]);
        let result = decoder.search_pdcch(cache, &options!(), &candidates, &mut hits);
        assert_eq!(result.is_err(), hits == [PdcchHit::default(); 300]);
        result
    };
    assert_eq!(search(&[(1, 0)], |it| (it.sizes, it.rntis) = (&[40, 39], &[1, RNTI])), Ok(1));
    for links in [
        &[(1, 1)][..],
        &[(1, 2)],
        &[(1, usize::MAX)],
        &[(1, 0), (2, 1)],
        &[(1, 0), (2, 0)],
        &[(131, 130), (299, 130)],
    ] {
        assert_eq!(search(links, |_| ()), Err(Error::Link), "{links:?}");
    }
    assert_eq!(
        search(&[(1, 0)], |it| (it.level, it.llrs) = (1, &it.llrs[..108])),
        Err(Error::Link)
    );
    assert_eq!(search(&[(1, 0)], |it| it.sizes = &[39]), Err(Error::Link));
    assert_eq!(search(&[(1, 0)], |it| it.rntis = &[RNTI, 1, 2]), Err(Error::Link));
}
