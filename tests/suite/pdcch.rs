//! The blind search of a slot.

use nrpolar::{
    Backend, BitLayout, Error, KnownBits, Llr, Options, PdcchCandidate, PdcchHit, Precision, Rnti,
    descramble,
};
use rand::prelude::*;

use crate::support::bits::{from_hex, unpack};
use crate::support::receiver::backends;
use crate::support::slot::{
    CCE_BITS, LEVELS, Searcher, Transmission, candidate_at, every_candidate, received,
};
use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{Awgn, CR, CS, Message, RNTI, Random, Receiver, dci, random, shared};

pub fn transmissions<T: Llr>(
    searcher: &mut Searcher,
    options: &Options,
    candidates: &[PdcchCandidate<T>],
) -> Vec<(Transmission, bool)> {
    let hits = searcher.search(options, candidates);
    hits.iter().map(|hit| (Transmission::of(hit, candidates), hit.is_ambiguous)).collect()
}

fn sent(level: u32, first_cce: u32, rnti: u16, payload_bits: usize, hex: &str) -> Transmission {
    Transmission { level, first_cce, rnti, payload_bits, payload: from_hex(hex) }
}

#[test]
fn each_recorded_coreset_gives_exactly_its_one_dci() {
    let Some(rows) = shared::rows("captures/coresets.txt") else { return };
    assert_eq!(rows.len(), 8);
    for row in rows {
        let [cell, rnti, size, level, first_cce] =
            [1, 2, 3, 4, 5].map(|at| row[at].parse::<u32>().unwrap());
        let expected = sent(level, first_cce, rnti as u16, size as usize, &row[6]);
        let floats: Vec<f32> = row[7..].iter().map(|llr| llr.parse().unwrap()).collect();
        let (c_init, rntis) = (Some((rnti << 16 | cell) % (1 << 31)), [rnti as u16]);
        for sizes in [[0, 1, -1], [0, 2, 7], [0, -3, 5]]
            .map(|gaps| gaps.map(|gap| (size as i32 + gap) as u16))
        {
            for searcher in &mut Searcher::all().collect::<Vec<_>>() {
                let (halves, bytes) = (to_i16(&floats, 1.0), to_i8(&floats, 0.01));
                for found in [
                    transmissions(
                        searcher,
                        &options!(),
                        &every_candidate(&floats, c_init, &sizes, &rntis),
                    ),
                    transmissions(
                        searcher,
                        &options!(),
                        &every_candidate(&halves, c_init, &sizes, &rntis),
                    ),
                    transmissions(
                        searcher,
                        &options!(),
                        &every_candidate(&bytes, c_init, &sizes, &rntis),
                    ),
                ] {
                    assert_eq!(found, [(expected.clone(), false)], "{}", row[0]);
                }
            }
        }
    }
}

/// The hits in a file of `faults/`, at the levels that start with its first LLR.
fn search_fault(
    name: &str,
    options: &Options,
    sizes: &[u16],
    rntis: &[u16],
) -> Option<Vec<(Transmission, bool)>> {
    let llrs: Vec<f32> =
        shared::rows(name)?.concat().iter().map(|llr| llr.parse().unwrap()).collect();
    Some(transmissions(
        &mut Searcher::fastest(),
        options,
        &every_candidate(&llrs, None, sizes, rntis),
    ))
}

#[test]
fn the_recorded_faults_give_their_right_results() {
    let options = &options!();
    let (wrong_size, long_list) = ("faults/dci_wrong_size.txt", &options!(list_size: 32));
    // The codeword of 41 bits ties with many, so only a long list is sure to hold it.
    let Some(found) = search_fault(wrong_size, long_list, &[41], &[0x4604]) else { return };
    assert_eq!(found.len(), 1);
    for options in [options, long_list] {
        let found = search_fault(wrong_size, options, &[41, 46], &[0x4604, 0x4608]).unwrap();
        let [(hit, false)] = &found[..] else { panic!("{found:?}") };
        assert_eq!((hit.level, hit.payload_bits, hit.rnti), (2, 46, 0x4608));
        assert_eq!(search_fault(wrong_size, options, &[41, 46], &[0x4604]).unwrap(), []);
    }

    let for_anyone = &options!(rnti: Rnti::Recover, max_false_alarm: Some(1e-6));
    let found = search_fault("faults/dci_size_tie.txt", for_anyone, &[36, 39], &[]).unwrap();
    assert!(matches!(found[..], [(Transmission { level: 4, .. }, true)]), "{found:?}");
    let found = search_fault("faults/dci_size_tie.txt", options, &[36, 39], &[0x2887]).unwrap();
    assert_eq!(found, [(sent(4, 0, 0x2887, 39, "4bc7a00000"), true)]);

    for (name, expected) in [
        ("faults/dci_level_8_then_noise.txt", sent(8, 0, 15442, 40, "7f5c233a0a")),
        ("faults/dci_level_8_then_another.txt", sent(8, 0, 15443, 46, "24fbde1f2f6c")),
    ] {
        assert_eq!(
            search_fault(name, options, &[40, 46], &[expected.rnti]).unwrap(),
            [(expected, false)]
        );
    }
}

/// Every size at every level, each candidate with a CORESET, a scrambling and RNTIs of its own.
fn assert_hits_are_plain_results<T: Llr + Default>(
    (searcher, receiver): (&mut Searcher, &mut Receiver),
    options: &Options,
    sizes: &[u16],
    demap: impl Fn(&[f32]) -> Vec<T>,
    random: &mut Random,
) -> usize {
    let mut frames = Vec::new();
    for (size, level) in sizes.iter().flat_map(|size| LEVELS.map(|level| (size, level))) {
        for _ in (0..2).filter(|_| usize::from(*size) + 24 <= CCE_BITS * level as usize) {
            let rntis: Vec<u16> = (0..random.random_range(0..4)).map(|_| random.random()).collect();
            let (c_init, decibels) =
                (random.random_range(0..1 << 31), random.random_range(0.0..6.0));
            let rnti = *rntis.choose(random).unwrap_or(&RNTI);
            let llrs = demap(&received((*size).into(), level, rnti, c_init, decibels, random).1);
            if !rntis.is_empty() || options.rnti == Rnti::Recover {
                frames.push((size, level, c_init, rntis, llrs));
            }
        }
    }
    frames.shuffle(random);

    let (mut candidates, mut expected) = (Vec::new(), Vec::new());
    for (index, (size, level, c_init, rntis, llrs)) in frames.iter().enumerate() {
        let mut candidate = PdcchCandidate::new(*level, 0, llrs);
        (candidate.coreset, candidate.c_init) = (index as u32, Some(*c_init));
        (candidate.sizes, candidate.rntis) = (std::slice::from_ref(*size), rntis);
        candidates.push(candidate);

        let mut plain = llrs.clone();
        descramble(*c_init, 0, &mut plain).unwrap();
        let rnti = if rntis.is_empty() { Rnti::Recover } else { Rnti::AnyOf(rntis) };
        receiver.precision = options.precision;
        let mut result =
            receiver.decode(&dci((**size).into(), llrs.len()), &options!(*options => rnti), &plain);
        result.payload.resize(140, 0);
        if result.outcome.verdict.has_payload() {
            expected.push((index, usize::from(**size), result.outcome, result.payload));
        }
    }
    let hits = searcher.search(options, &candidates);
    let found: Vec<_> = hits
        .iter()
        .map(|hit| (hit.candidate, hit.payload_bits, hit.outcome, hit.payload.to_vec()))
        .collect();
    assert_eq!(found, expected, "{options:?}");
    found.len()
}

#[test]
fn where_nothing_overlaps_a_hit_is_the_result_of_a_plain_call_at_every_size() {
    let (searcher, receiver) = (&mut Searcher::fastest(), &mut Receiver::fastest(Precision::Auto));
    let (sizes, random): (Vec<u16>, _) = ((1..=140).collect(), &mut random());
    // Few sizes at a time, so that each has several levels in hand together.
    let count = |sizes| {
        assert_hits_are_plain_results(
            (searcher, receiver),
            &options!(),
            sizes,
            |llrs| to_i8(llrs, 12.0),
            random,
        )
    };
    let hits: usize = sizes.chunks(2).map(count).sum();
    assert!(hits > 400, "{hits}");
}

#[test]
fn and_so_it_is_under_every_option_on_every_backend_and_with_a_cache_of_one_code() {
    let random = &mut random();
    for (index, backend) in backends().enumerate() {
        let (searcher, receiver) = (
            &mut Searcher::new(backend, 1 + 4 * index),
            &mut Receiver::new(backend, Precision::Auto),
        );
        for options in [
            options!(list_size: 1, layout: BitLayout::Unpacked),
            options!(list_size: 4, strict_rnti: true, max_false_alarm: Some(1.0)),
            options!(list_size: 32, adaptive: true, crc_only: true),
            options!(precision: Precision::I16, ck_current_bit: true),
            options!(strategy: CS, rnti: Rnti::Recover, max_false_alarm: Some(1e-3)),
            options!(strategy: CS, check_bits: 0, unweighted: true),
            options!(strategy: CR, check_bits: 10, list_size: 16),
        ] {
            let sizes = &[random.random_range(1..=84), random.random_range(1..=140)];
            let hits = assert_hits_are_plain_results(
                (searcher, receiver),
                &options,
                sizes,
                <[f32]>::to_vec,
                random,
            ) + assert_hits_are_plain_results(
                (searcher, receiver),
                &options,
                sizes,
                |llrs| to_i16(llrs, 9e3),
                random,
            );
            assert!(hits > 0, "{options:?}");
        }
        let negated = |llrs: &[f32]| to_i8(llrs, -100.0);
        assert!(
            assert_hits_are_plain_results(
                (searcher, receiver),
                &options!(negate: true),
                &[39, 40],
                negated,
                random
            ) > 0
        );
    }
}

/// 16 CCEs of noise, or of silence, and over them strong DCIs of 39 bits: (level, first CCE, c_init).
pub fn coreset(
    dcis: &[(u32, u32, u32)],
    noise: f32,
    random: &mut Random,
) -> (Vec<f32>, Vec<Transmission>) {
    let mut llrs: Vec<f32> =
        (0..16 * CCE_BITS).map(|_| noise * Awgn::at(0.0).noise(random)).collect();
    let send = |&(level, first_cce, c_init): &(u32, u32, u32)| {
        let (payload, own) = received(39, level, RNTI, c_init, 16.0, random);
        llrs[CCE_BITS * first_cce as usize..]
            .iter_mut()
            .zip(own)
            .for_each(|(llr, own)| *llr += own);
        Transmission { level, first_cce, rnti: RNTI, payload_bits: 39, payload }
    };
    let sent = dcis.iter().map(send).collect();
    (llrs, sent)
}

#[test]
fn under_crc_only_no_dci_is_refused_for_the_sake_of_another_size() {
    let (searcher, random) = (&mut Searcher::fastest(), &mut random());
    let mut refused = 0;
    for _ in 0..200 {
        // The RNTI for which a DCI of 40 bits passes best as one of 39.
        let llrs = received(40, 2, RNTI, 7, 12.0, random).1;
        let mut candidate = candidate_at((0, 7, 0), &llrs);
        candidate.rntis = &[];
        let Some(misread) =
            searcher.search(&options!(rnti: Rnti::Recover, crc_only: true), &[candidate]).pop()
        else {
            continue;
        };
        let rntis = [misread.outcome.rnti];
        (candidate.sizes, candidate.rntis) = (&[39, 40], &rntis);
        if rntis != [RNTI]
            && searcher.search(&options!(max_false_alarm: Some(1.0)), &[candidate]).is_empty()
        {
            let hits = searcher.search(&options!(crc_only: true), &[candidate]);
            assert!(
                matches!(hits[..], [PdcchHit { payload_bits: 39, is_ambiguous: true, .. }]),
                "{hits:?}"
            );
            refused += 1;
        }
    }
    assert!(refused > 0);
}

#[test]
fn a_caller_who_overlooks_the_count_reads_no_stale_hit() {
    let (llrs, sent) = coreset(&[(8, 0, 7)], 0.5, &mut random());
    let (candidates, mut hits) =
        (every_candidate(&llrs, Some(7), &[39], &[RNTI]), [PdcchHit::default(); 40]);
    let Searcher { decoder, cache } = &mut Searcher::fastest();
    decoder
        .search_pdcch(cache, &options!(layout: BitLayout::Unpacked), &candidates, &mut hits)
        .unwrap();
    assert_eq!(hits[0].payload(), unpack(&sent[0].payload, 39));
    assert!(
        hits[1..].iter().all(|hit| hit.payload().is_empty() && !hit.outcome.verdict.has_payload())
    );
    decoder.search_pdcch(cache, &options!(), &candidates[..1], &mut hits).unwrap();
    assert_eq!(hits, [PdcchHit::default(); 40]);
}

#[test]
fn ten_thousand_hits_come_back_once_each_and_in_order() {
    let (llrs, _) = coreset(&[(1, 0, 7)], 0.0, &mut random());
    let mut candidates = vec![every_candidate(&llrs, Some(7), &[39], &[RNTI])[0]; 10_000];
    for (candidate, index) in candidates.iter_mut().zip(0..) {
        candidate.first_cce = index * 7919 % 5000;
    }
    let hits = Searcher::fastest().search(&options!(), &candidates);
    assert!(hits.iter().map(|hit| hit.candidate).eq(0..5000));
}

#[test]
fn a_close_codeword_for_another_rnti_makes_a_hit_ambiguous() {
    let (code, searcher, random) = (dci(39, 432), &mut Searcher::fastest(), &mut random());
    let own = Message::random(&code, random);
    let other = Message::new(&code, RNTI ^ 0x8000, own.payload.clone());
    let mut llrs = own.noisy(Awgn::at(0.0), random);
    let search = |searcher: &mut Searcher, llrs: &[f32]| {
        let candidates = every_candidate(llrs, None, &[39], &[RNTI]);
        transmissions(searcher, &options!(), &candidates[candidates.len() - 1..])
    };
    assert!(matches!(search(searcher, &llrs)[..], [(_, false)]));
    for ((llr, own), other) in llrs.iter_mut().zip(&own.coded).zip(&other.coded) {
        *llr = if own == other { *llr } else { 0.0 };
    }
    assert!(matches!(search(searcher, &llrs)[..], [(_, true)]));
}

#[test]
fn a_wrong_search_gets_the_error_that_names_it_and_writes_nothing() {
    let (llrs, _) = coreset(&[(1, 0, 7)], 0.0, &mut random());
    let good = every_candidate(&llrs, Some(7), &[39, 85, 141], &[RNTI])[0];
    let Searcher { decoder, cache } = &mut Searcher::new(Backend::Auto, 1);
    let mut search = |options: Options, change: fn(&mut PdcchCandidate<f32>), room: usize| {
        let (mut candidates, mut hits) = ([good; 2], [PdcchHit::default(); 2]);
        change(&mut candidates[1]);
        let result = decoder.search_pdcch(cache, &options, &candidates, &mut hits[..room]);
        assert_eq!(result.is_err(), hits == [PdcchHit::default(); 2]);
        result
    };
    assert_eq!(search(options!(rnti: Rnti::AnyOf(&[])), |_| (), 2), Ok(1));
    assert_eq!(search(options!(), |it| it.sizes = &[85], 2), Ok(1));
    assert_eq!(search(options!(), |_| (), 1), Err(Error::BatchLengths));
    assert_eq!(search(options!(), |it| it.level = 0, 2), Err(Error::AggregationLevel));
    assert_eq!(search(options!(), |it| it.level = 3, 2), Err(Error::AggregationLevel));
    assert_eq!(search(options!(), |it| it.level = 32, 2), Err(Error::AggregationLevel));
    assert_eq!(search(options!(), |it| it.level = 2, 2), Err(Error::LlrCount));
    assert_eq!(search(options!(), |it| it.c_init = Some(1 << 31), 2), Err(Error::CInit));
    assert_eq!(search(options!(), |it| it.sizes = &[], 2), Err(Error::NoSize));
    assert_eq!(search(options!(), |it| it.sizes = &[39, 0], 2), Err(Error::NoSize));
    assert_eq!(search(options!(), |it| it.rntis = &[], 2), Err(Error::NoRnti));
    assert_eq!(search(options!(list_size: 3), |_| (), 2), Err(Error::ListSize));
    assert_eq!(search(options!(recovered: true), |_| (), 2), Err(Error::SearchOption));
    let known = Some(KnownBits { mask: &[0; 18], bits: &[0; 18] });
    assert_eq!(search(options!(known), |_| (), 2), Err(Error::SearchOption));
    assert_eq!(decoder.search_pdcch::<i8>(cache, &options!(), &[], &mut []), Ok(0));
}
