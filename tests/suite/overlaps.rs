//! The search's hits on CCEs that overlap.

use nrpolar::{PdcchCandidate, PdcchHit, Rnti};
use rand::prelude::*;

use crate::pdcch::{coreset, transmissions};
use crate::support::slot::{
    CCE_BITS, LEVELS, Searcher, Transmission, candidate_at, copy_of, every_candidate, received,
};
use crate::support::{Message, RNTI, dci, random};

#[test]
fn levels_8_and_16_are_told_apart_at_any_scale_and_sign() {
    let (searcher, random) = (&mut Searcher::fastest(), &mut random());
    for dcis in [&[(16, 0, 7)][..], &[(8, 0, 7)], &[(8, 0, 7), (8, 8, 7)], &[(2, 14, 7), (8, 0, 7)]]
    {
        for (noise, scale) in [(0.0, 1.0), (1e-9, 1e25), (0.5, -1e-42), (0.5, -1.0)] {
            let (llrs, sent) = coreset(dcis, noise, random);
            let llrs: Vec<f32> = llrs.iter().map(|llr| llr * scale).collect();
            let mut candidates = every_candidate(&llrs, Some(7), &[39], &[RNTI]);
            for _ in 0..2 {
                let mut found =
                    transmissions(searcher, &options!(negate: scale < 0.0), &candidates);
                found.sort_by_key(|(hit, _)| (hit.level, hit.first_cce));
                let found: Vec<_> = found.into_iter().map(|(hit, _)| hit).collect();
                assert_eq!(found, sent, "noise {noise}, scale {scale}");
                candidates.reverse();
            }
        }
    }
}

#[test]
fn a_dci_of_level_8_that_is_sought_only_at_level_16_is_ambiguous() {
    let (llrs, sent) = coreset(&[(8, 0, 7)], 0.5, &mut random());
    let candidates = every_candidate(&llrs, Some(7), &[39], &[RNTI]);
    let found =
        transmissions(&mut Searcher::fastest(), &options!(), &candidates[candidates.len() - 1..]);
    assert_eq!(found, [(Transmission { level: 16, ..sent[0].clone() }, true)]);
}

#[test]
fn hits_on_the_same_cces_are_one_unless_their_scrambling_or_coreset_differs() {
    let (llrs, sent) = coreset(&[(8, 0, 7), (8, 0, 8)], 0.0, &mut random());
    let candidate = |c_init, coreset, first_cce| {
        let mut candidate = PdcchCandidate::new(8, first_cce, &llrs[..864]);
        (candidate.c_init, candidate.coreset) = (Some(c_init), coreset);
        (candidate.sizes, candidate.rntis) = (&[39], &[RNTI]);
        candidate
    };
    let candidates = [
        candidate(8, 0, 0),
        candidate(7, 0, 0),
        candidate(7, 0, 0),
        candidate(7, 1, u32::MAX - 1),
        candidate(7, 1, u32::MAX),
        candidate(7, 0, 8),
    ];
    let hits = Searcher::fastest().search(&options!(), &candidates);
    let found: Vec<_> =
        hits.iter().map(|hit| (hit.candidate, &hit.payload[..5], hit.is_ambiguous)).collect();
    let [seven, eight] = [0, 1].map(|at| &sent[at].payload[..]);
    assert_eq!(found, [(0, eight, false), (1, seven, false), (3, seven, true), (5, seven, false)]);
}

#[test]
fn a_dci_that_fills_half_of_level_16_and_one_in_the_other_half_are_both_kept_and_marked() {
    let (llrs, sent) = coreset(&[(2, 14, 7), (8, 0, 7)], 0.5, &mut random());
    let candidates =
        [candidate_at((0, 7, 14), &llrs[14 * CCE_BITS..]), candidate_at((0, 7, 0), &llrs)];
    let found = transmissions(&mut Searcher::fastest(), &options!(), &candidates);
    assert_eq!(
        found,
        [(sent[0].clone(), true), (Transmission { level: 16, ..sent[1].clone() }, true)]
    );
}

#[test]
fn two_coresets_under_one_label_keep_both_of_their_dcis() {
    let (searcher, random) = (&mut Searcher::fastest(), &mut random());
    for (levels, decibels) in LEVELS
        .into_iter()
        .flat_map(|one| LEVELS.map(|other| [one, other]))
        .zip([6.0, 10.0, 40.0].into_iter().cycle())
    {
        let sent = levels.map(|level| received(39, level, RNTI, 7, decibels, random));
        let candidates = sent.each_ref().map(|(_, llrs)| candidate_at((0, 7, 0), llrs));
        let hits = searcher.search(&options!(), &candidates);
        let found: Vec<_> = hits.iter().map(|hit| (hit.payload(), hit.is_ambiguous)).collect();
        assert_eq!(found, sent.each_ref().map(|(payload, _)| (&payload[..], true)), "{levels:?}");
    }
}

#[test]
fn noise_that_passes_on_the_cces_of_a_dci_is_dropped() {
    let (searcher, random) = (&mut Searcher::fastest(), &mut random());
    // With 8 CRC bits left to check and no limit, noise passes often, and at level 8 it outscores level 1.
    let (options, mut passed) = (&options!(rnti: Rnti::Recover, crc_only: true), 0);
    for _ in 0..600 {
        let ((payload, llrs), noise) =
            (received(39, 1, RNTI, 7, 7.0, random), coreset(&[], 1.0, random).0);
        let mut candidates =
            [candidate_at((0, 7, 0), &noise[..864]), candidate_at((0, 7, 0), &llrs)];
        candidates[0].rntis = &[];
        passed += searcher.search(options, &candidates[..1]).len();
        let hits = searcher.search(options, &candidates);
        assert_eq!(hits.iter().map(PdcchHit::payload).collect::<Vec<_>>(), [&payload]);
    }
    assert!(passed >= 5, "{passed}");
}

#[test]
fn a_short_dci_is_the_shortest_size_that_passes_and_is_ambiguous_in_either_order() {
    let (code, random) = (dci(8, 216), &mut random());
    let llrs = copy_of(&Message::random(&code, random), 7, 60.0, random);
    for sizes in [[&[8][..], &[8, 9]], [&[8, 9], &[8]], [&[8], &[9]], [&[9], &[8]]] {
        let mut candidates = [candidate_at((0, 7, 0), &llrs); 2];
        (candidates[0].sizes, candidates[1].sizes) = sizes.into();
        let found = transmissions(&mut Searcher::fastest(), &options!(), &candidates);
        assert!(
            matches!(found[..], [(Transmission { payload_bits: 8, .. }, true)]),
            "{sizes:?}: {found:?}"
        );
    }
}

#[test]
fn no_hit_or_flag_depends_on_the_order_of_the_candidates() {
    let (searcher, random) = (&mut Searcher::fastest(), &mut random());
    let size_lists: [&[u16]; 6] = [&[8], &[8, 9], &[9, 39], &[39], &[39, 40], &[40, 36]];
    let rnti_lists: [&[u16]; 3] = [&[RNTI], &[RNTI, RNTI ^ 0x8000], &[]];
    let (mut hits, mut ambiguous) = (0, 0);
    for turn in 0..150 {
        // Two grids of 16 CCEs. A DCI may be on both, and the two may share a label.
        let mut grids = [0, 1].map(|_| coreset(&[], 0.3 * (turn % 3) as f32, random).0);
        let mut candidates = Vec::new();
        let mut places = Vec::new();
        for _ in 0..4 {
            let (size, level) =
                (*[8, 39, 40].choose(random).unwrap(), *LEVELS.choose(random).unwrap());
            let code = dci(size, CCE_BITS * level as usize);
            let (message, first_cce) =
                (Message::random(&code, random), level * random.random_range(0..16 / level));
            for grid in grids.iter_mut().skip(random.random_range(0..2)) {
                let llrs = copy_of(&message, 7, random.random_range(2.0..30.0), random);
                grid[CCE_BITS * first_cce as usize..][..llrs.len()].copy_from_slice(&llrs);
            }
            places.extend([(level, first_cce); 3]);
            places.extend(LEVELS.map(|other| (other, first_cce / other * other)));
        }
        // A group is one candidate, or a linked pair.
        for (level, first_cce) in places {
            let (sizes, rntis) =
                (*size_lists.choose(random).unwrap(), *rnti_lists.choose(random).unwrap());
            let group = [0..1, 1..2, 0..2].choose(random).unwrap().clone().map(|grid| {
                let llrs =
                    &grids[grid][CCE_BITS * first_cce as usize..][..CCE_BITS * level as usize];
                let mut candidate = candidate_at((grid as u32 * (turn % 2), 7, first_cce), llrs);
                (candidate.sizes, candidate.rntis) = (sizes, rntis);
                candidate
            });
            candidates.push(group.collect::<Vec<_>>());
        }
        let mut search = |groups: &[Vec<PdcchCandidate<f32>>]| {
            let mut list: Vec<_> = groups.iter().map(|group| group[0]).collect();
            for (first, group) in groups.iter().enumerate().filter(|(_, group)| group.len() == 2) {
                list.push(group[1]);
                list.last_mut().unwrap().repeats = Some(first);
            }
            let options = options!(rnti: Rnti::Recover, max_false_alarm: Some(1.0));
            let describe = |hit: &PdcchHit| {
                let PdcchCandidate { coreset, sizes, rntis, .. } = list[hit.candidate];
                (
                    format!(
                        "{:?}",
                        (Transmission::of(hit, &list), coreset, sizes, rntis, hit.outcome)
                    ),
                    hit.is_ambiguous,
                )
            };
            let mut found: Vec<_> = searcher.search(&options, &list).iter().map(describe).collect();
            found.sort();
            found
        };
        let expected = search(&candidates);
        for _ in 0..3 {
            candidates.shuffle(random);
            assert_eq!(search(&candidates), expected);
        }
        hits += expected.len();
        ambiguous += expected.iter().filter(|(_, is_ambiguous)| *is_ambiguous).count();
    }
    assert!(ambiguous > 50 && hits > ambiguous + 50, "{ambiguous} of {hits}");
}
