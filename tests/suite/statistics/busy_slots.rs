//! The blind search among other users' DCIs: how many it misses, and how many it invents.

use nrpolar::descramble;
use rand::prelude::*;

use super::print_row;
use super::propagation::Fading::{self, Flat, Rayleigh};
use crate::support::bits::random_packed;
use crate::support::slot::{CCE_BITS, LEVELS, Searcher, Transmission, every_candidate};
use crate::support::transmitter::to_i8;
use crate::support::{Awgn, Message, RNTI, Random, dci, random};

const CCES: usize = 32;
const C_INIT: u32 = 500;

/// Up to five DCIs for `rntis`, each at one of `sizes`, and so many dB above the capacity of its rate.
/// The noise has a variance of 1, and the LLRs are weighted by the fading.
fn busy_slot(
    (sizes, rntis): (&[u16], &[u16]),
    (fading, decibels): (Fading, (f32, f32)),
    random: &mut Random,
) -> (Vec<i8>, Vec<Transmission>) {
    let mut samples: Vec<f32> =
        (0..CCES * CCE_BITS).map(|_| Awgn::at(-3.01).noise(random)).collect();
    let (mut sent, mut taken) = (Vec::new(), 0_u64);
    for _ in 0..5 {
        let level = *LEVELS.choose(random).unwrap();
        let first_cce = level * random.random_range(0..CCES as u32 / level);
        let cces = ((1 << level) - 1) << first_cce;
        if taken & cces != 0 {
            continue;
        }
        taken |= cces;
        let (payload_bits, rnti) =
            (usize::from(*sizes.choose(random).unwrap()), *rntis.choose(random).unwrap());
        let code = dci(payload_bits, CCE_BITS * level as usize);
        let message = Message::new(&code, rnti, random_packed(payload_bits, random));
        let rate = code.block_bits() as f32 / code.coded_bits() as f32;
        let power = (4_f32.powf(rate) - 1.0)
            * 10_f32.powf(random.random_range(decibels.0..=decibels.1) / 10.0);
        let mut symbols = message.clean(power.sqrt(), -power.sqrt());
        descramble(C_INIT, 0, &mut symbols).unwrap();
        let own = samples[CCE_BITS * first_cce as usize..].iter_mut();
        for ((sample, symbol), gain) in
            own.zip(symbols).zip(fading.gains(code.coded_bits(), random))
        {
            *sample = gain * (gain * symbol + *sample);
        }
        sent.push(Transmission { level, first_cce, rnti, payload_bits, payload: message.payload });
    }
    (to_i8(&samples, 8.0), sent)
}

/// Of at least `count` DCIs for the first `watched` of 16 RNTIs: the shares that are missed and invented.
fn missed_and_invented(
    name: &str,
    air: (Fading, (f32, f32)),
    watched: usize,
    count: usize,
) -> (f64, f64) {
    let (searcher, random) = (&mut Searcher::fastest(), &mut random());
    let (mut dcis, mut missed, mut invented, mut misplaced, mut ambiguous) = (0, 0, 0, 0, 0);
    while dcis < count {
        let (smallest, first_rnti) =
            (random.random_range(28..=50), RNTI + random.random_range(0..1000));
        let sizes = [0, 1, random.random_range(2..=7), random.random_range(8..=12)]
            .map(|gap| smallest + gap);
        let rntis: Vec<u16> = (first_rnti..).take(16).collect();
        let (llrs, mut sent) = busy_slot((&sizes, &rntis), air, random);
        sent.retain(|dci| rntis[..watched].contains(&dci.rnti));

        let candidates = every_candidate(&llrs, Some(C_INIT), &sizes, &rntis[..watched]);
        let hits = searcher.search(&options!(), &candidates);
        let found: Vec<_> = hits.iter().map(|hit| Transmission::of(hit, &candidates)).collect();
        dcis += sent.len();
        missed += sent.iter().filter(|dci| !found.contains(dci)).count();
        ambiguous += hits.iter().filter(|hit| hit.is_ambiguous).count();
        for hit in found.iter().filter(|hit| !sent.contains(hit)) {
            invented += 1;
            misplaced += usize::from(
                sent.iter().any(|dci| Transmission { level: dci.level, ..hit.clone() } == *dci),
            );
        }
    }
    print_row(name, [dcis, missed, invented, misplaced, ambiguous]);
    (missed as f64 / dcis as f64, invented as f64 / dcis as f64)
}

#[test]
fn few_dcis_are_missed_or_invented_in_busy_slots() {
    println!(
        "| Slots | DCIs | Missed | Invented | Of those, only at the wrong level | Ambiguous |"
    );
    let (missed, invented) =
        missed_and_invented("White, 6 to 14 dB", (Flat, (6.0, 14.0)), 16, 150_000);
    assert!(missed <= 1.0 / 1000.0 && invented <= 1.0 / 2000.0);
}

#[test]
#[ignore = "prints a table of docs/blind-search.md"]
fn busy_slots_in_fading_at_the_threshold_and_among_users_who_are_not_watched() {
    for (name, air, watched) in [
        ("White, 6 to 14 dB", (Flat, (6.0, 14.0)), 16),
        ("The same, 4 of the RNTIs watched", (Flat, (6.0, 14.0)), 4),
        ("Four Rayleigh blocks, 6 to 14 dB", (Rayleigh(4), (6.0, 14.0)), 16),
        ("White, 2.2 dB", (Flat, (2.2, 2.2)), 16),
    ] {
        let (missed, invented) = missed_and_invented(name, air, watched, 40_000);
        assert!(missed < 0.1 && invented < 0.02);
    }
}
