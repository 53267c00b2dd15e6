//! What combining bursts of the BCH gains, and what it lets through.

use nrpolar::{Options, Precision};
use rand::Rng;
use rand_distr::Exp1;

use super::print_row;
use crate::support::broadcast::{Broadcast, USUAL_OFFSETS, noise};
use crate::support::transmitter::to_i8;
use crate::support::{Awgn, CR, Random, Receiver, bch, random};

const FOUR: &[u16] = &[0, 2, 4, 6];
const UNEVEN: &[u16] = &[0, 3, 10, 37];

/// Calls that gave no message, and calls that gave a wrong one.
#[derive(Debug, Default)]
struct Faults {
    lost: usize,
    wrong: usize,
}

/// The calls start at each frame number in turn. `channel` gives what arrives of a broadcast.
fn count(
    calls: usize,
    offsets: &[u16],
    options: Options,
    mut channel: impl FnMut(&Broadcast, &mut Random) -> Vec<Vec<f32>>,
) -> Faults {
    let (code, random, receiver) = (bch(), &mut random(), &mut Receiver::fastest(Precision::Auto));
    let mut faults = Faults::default();
    for call in 0..calls {
        let sent = Broadcast::new(&code, (call % 1024) as u16, offsets, random);
        match sent.combine(receiver, &options, &channel(&sent, random)).0 {
            None => faults.lost += 1,
            Some(contents) => faults.wrong += usize::from(contents != sent.first),
        }
    }
    faults
}

fn lost_in_white_noise(calls: usize, offsets: &[u16], es_n0: f32) -> usize {
    let faults = count(calls, offsets, options!(), |sent, random| sent.noisy(es_n0, random));
    assert!(faults.wrong <= calls / 10_000, "{faults:?}");
    faults.lost
}

#[test]
fn four_bursts_at_the_cell_edge_lose_under_one_percent() {
    const CALLS: usize = 4096;
    for offsets in [FOUR, UNEVEN] {
        let floats = lost_in_white_noise(CALLS, offsets, -16.4);
        let bytes = count(CALLS, offsets, options!(), |sent, random| {
            let rounded = |burst: &Vec<f32>| to_i8(burst, 2.0).into_iter().map(f32::from).collect();
            sent.noisy(-16.4, random).iter().map(rounded).collect()
        });
        println!("{offsets:?}: {floats} of {CALLS} lost; in whole numbers {bytes:?}");
        assert!(100 * floats < CALLS && 100 * bytes.lost < CALLS && bytes.wrong == 0);
    }
}

#[test]
fn twice_the_bursts_gain_three_decibels() {
    let lost = [1, 2, 4, 8, 16].map(|bursts: usize| {
        lost_in_white_noise(1024, &USUAL_OFFSETS[..bursts], -12.8 - 10.0 * (bursts as f32).log10())
    });
    println!("{lost:?} of 1024 lost");
    // Here 0.4 dB costs half as many errors again.
    assert!(lost[0] > 150 && lost.iter().all(|&errors| 2 * errors < 3 * lost[0]));
}

/// One burst of four, each in turn, is `harm`ed.
fn lost_with_one_burst(calls: usize, es_n0: f32, harm: fn(f32, &mut Random) -> Vec<f32>) -> usize {
    let faults = count(calls, FOUR, options!(), |sent, random| {
        let mut bursts = sent.noisy(es_n0, random);
        bursts[random.random_range(0..4)] = harm(es_n0, random);
        bursts
    });
    assert!(faults.wrong <= calls / 10_000, "{faults:?}");
    faults.lost
}

fn silence(_: f32, _: &mut Random) -> Vec<f32> {
    vec![0.0; 864]
}

/// Adding them in, it could do no better: silence takes a quarter of the signal and of the noise, and
/// noise a quarter of the signal alone.
#[test]
fn a_silent_burst_costs_its_share_and_one_of_noise_twice_that() {
    let share = 10.0 * (4.0_f32 / 3.0).log10();
    let whole = lost_in_white_noise(1024, FOUR, -18.8);
    let harmed = [
        lost_with_one_burst(1024, -18.8 + share, silence),
        lost_with_one_burst(1024, -18.8 + 2.0 * share, noise),
    ];
    println!("{whole} lost, and {harmed:?} with a burst harmed");
    assert!(whole > 150 && harmed.iter().all(|&lost| 2 * lost < 3 * whole));
}

/// True LLRs of bursts that fade each on its own: a strong one decodes under wrong guesses too.
fn fading(mean_es_n0: f32) -> impl Fn(&Broadcast, &mut Random) -> Vec<Vec<f32>> {
    move |sent, random| {
        let faded = sent.bursts.iter().map(|burst| {
            let power: f32 = random.sample::<f32, _>(Exp1).max(1e-6);
            let samples = burst.noisy(Awgn::at(mean_es_n0 + 10.0 * power.log10()), random);
            samples.iter().map(|sample| sample * power).collect()
        });
        faded.collect()
    }
}

#[test]
fn no_wrong_guess_wins_among_fading_bursts() {
    for (offsets, es_n0) in [(FOUR, -17.0), (FOUR, -5.0), (UNEVEN, -15.0), (&FOUR[..2], -12.0)] {
        let faults = count(2048, offsets, options!(), fading(es_n0));
        println!("{offsets:?} at {es_n0} dB: {faults:?}");
        assert!(faults.wrong == 0 && faults.lost < 1024);
    }
}

/// Bursts are cut from a pool, so that making the noise does not outweigh decoding it.
fn noise_that_passes(calls: usize, offsets: &[u16], options: Options) -> usize {
    let mut pool: Vec<f32> = Vec::new();
    let faults = count(calls, offsets, options, |_, random| {
        while pool.len() < 1 << 20 {
            pool.extend(noise(0.0, random));
        }
        offsets
            .iter()
            .map(|_| pool[random.random_range(0..pool.len() - 864)..][..864].to_vec())
            .collect()
    });
    calls - faults.lost
}

/// A codeword must agree with its guess, and each frame number agrees with one guess. So all guesses
/// together let as much through as one decode does, and the promising ones a part of that.
#[test]
fn noise_passes_no_more_often_than_in_one_decode() {
    const CALLS: usize = 4096;
    let weak = options!(strategy: CR, check_bits: 8, crc_only: true);
    let [alone, passed] = [&FOUR[..1], FOUR].map(|offsets| noise_that_passes(CALLS, offsets, weak));
    let limited =
        noise_that_passes(CALLS, FOUR, options!(weak => max_false_alarm: Some(1.0 / 256.0)));
    let by_default = noise_that_passes(CALLS, FOUR, options!(weak => crc_only: false));
    println!("of {CALLS}, {alone} passed alone, {passed} combined, and {limited} under 2^-8");
    let expected = CALLS * weak.list_size / 256;
    assert!(alone.abs_diff(expected) < expected / 2 && (expected / 8..expected).contains(&passed));
    assert!(limited <= CALLS / 256 && by_default == 0);
}

/// A receiver that knows the frame number, and hears each call 0.1 dB weaker, must lose more.
#[test]
fn the_guesses_that_are_not_tried_cost_under_a_tenth_of_a_decibel() {
    let (code, random, receiver) = (bch(), &mut random(), &mut Receiver::fastest(Precision::Auto));
    for (offsets, es_n0, is_fading) in [
        (&FOUR[..2], -14.2, false),
        (FOUR, -17.2, false),
        (&USUAL_OFFSETS[..8], -20.2, false),
        (&FOUR[..2], -13.0, true),
        (FOUR, -16.5, true),
    ] {
        let (mut lost, mut lost_knowingly) = (0, 0);
        for call in 0..8192 {
            let sent = Broadcast::new(&code, call % 1024, offsets, random);
            let receive = |es_n0, random: &mut Random| {
                if is_fading { fading(es_n0)(&sent, random) } else { sent.noisy(es_n0, random) }
            };
            // The two get the same noise and fading.
            let (weaker, bursts) =
                (receive(es_n0 - 0.1, &mut random.clone()), receive(es_n0, random));
            let mut sum = vec![0.0; 864];
            for (llrs, burst) in weaker.iter().zip(&sent.bursts) {
                for (at, llr) in llrs.iter().enumerate() {
                    sum[at] +=
                        if burst.coded[at] == sent.bursts[0].coded[at] { *llr } else { -llr };
                }
            }
            lost += usize::from(sent.combine(receiver, &options!(), &bursts).0 != Some(sent.first));
            lost_knowingly +=
                usize::from(!receiver.decode(&code, &options!(), &sum).is(&sent.bursts[0]));
        }
        println!(
            "{offsets:?}: {lost} lost, and {lost_knowingly} at 0.1 dB less with the frame number known"
        );
        assert!(lost > 100 && lost < lost_knowingly);
    }
}

/// Where 1% is lost, from two points that lie on either side of it.
fn es_n0_for_one_percent(start: f32, lost: impl Fn(usize, f32) -> usize) -> f32 {
    const CALLS: usize = 20 * 1024;
    const STEP: f32 = 0.4;
    let log_percent = |es_n0| (100.0 * lost(CALLS, es_n0) as f32 / CALLS as f32).ln();
    let (mut es_n0, mut above) = (start, log_percent(start));
    assert!(above > 0.0, "the search starts too high");
    loop {
        let below = log_percent(es_n0 + STEP);
        if below <= 0.0 {
            return es_n0 + STEP * above / (above - below);
        }
        (es_n0, above) = (es_n0 + STEP, below);
    }
}

#[test]
#[ignore = "takes two minutes; prints the tables of docs/pbch-combining.md"]
fn tables() {
    let start = |bursts: f32| -11.5 - 10.0 * bursts.log10();
    let mut one = None;
    let mut print_gain = |name: &str, es_n0: f32| {
        print_row(name, [es_n0, *one.get_or_insert(es_n0) - es_n0].map(|db| format!("{db:.1} dB")));
    };
    for offsets in
        [1, 2, 4, 8, 16].map(|bursts| &USUAL_OFFSETS[..bursts]).into_iter().chain([UNEVEN])
    {
        let lost = |calls, es_n0| lost_in_white_noise(calls, offsets, es_n0);
        print_gain(
            &format!("{offsets:?}"),
            es_n0_for_one_percent(start(offsets.len() as f32), lost),
        );
    }
    print_gain(
        "one of 4 silent",
        es_n0_for_one_percent(start(3.0), |calls, es_n0| {
            lost_with_one_burst(calls, es_n0, silence)
        }),
    );
    print_gain(
        "one of 4 noise",
        es_n0_for_one_percent(start(2.25), |calls, es_n0| lost_with_one_burst(calls, es_n0, noise)),
    );
    for offsets in [FOUR, UNEVEN] {
        println!(
            "{offsets:?} at -16.4 dB: {} of 20480 lost",
            lost_in_white_noise(20480, offsets, -16.4)
        );
    }

    for check_bits in [8, 11] {
        let options = options!(strategy: CR, check_bits, crc_only: true);
        let passed =
            [&FOUR[..1], FOUR, UNEVEN].map(|offsets| noise_that_passes(20_000, offsets, options));
        print_row(format!("CR, {check_bits} check bits, of 20000"), passed);
    }
    println!("CK: {} of 100000 passed", noise_that_passes(100_000, FOUR, options!()));
    for es_n0 in [-18.0, -14.0, -5.0] {
        println!(
            "fading at {es_n0} dB, of 50000: {:?}",
            count(50_000, FOUR, options!(), fading(es_n0))
        );
    }
}
