//! `false_alarm` is the probability that it claims to be, and a limit on it holds noise to that.

use nrpolar::Channel::{Bch, Dci, Uci};
use nrpolar::{Code, KnownBits, Options, Outcome, Precision, Refusal, Rnti};
use rand::Rng;

use super::noise::{Noise, SHAPES, Shape};
use super::propagation::Fading::{Flat, Rayleigh};
use super::{Link, print_row};
use crate::reference::Chain;
use crate::support::transmitter::to_i8;
use crate::support::{CS, Message, RNTI, Random, Receiver, bch, bits, dci, random, uci};

/// The passes that the tightest limit of a run allows for.
const PASSES: usize = 200;
/// The least of the limit that Gaussian noise must use up.
const FLOOR: f64 = 0.3;

/// For limits of 2^-`bits`, loosest first, how often noise passes as a multiple of each. One run
/// serves them all, since a tighter limit refuses the same frames as a comparison of the exact figure,
/// and the figure is exact down to a sixteenth of the loosest.
fn passes_over_limits<const N: usize>(
    shape: Shape,
    code: &Code,
    options: Options,
    bits: [i32; N],
) -> [f64; N] {
    assert!(bits[N - 1] - bits[0] <= 4);
    let limits = bits.map(|bits| 0.5_f32.powi(bits));
    let options = options!(options => max_false_alarm: Some(limits[0]));
    let (passes, frames) =
        Noise::new(shape).passes(code, &options, usize::MAX, PASSES << bits[N - 1]);
    assert!(passes.iter().all(|outcome| outcome.false_alarm <= limits[0]));
    limits.map(|limit| {
        let count = passes.iter().filter(|outcome| outcome.false_alarm <= limit).count();
        count as f64 / (f64::from(limit) * frames as f64)
    })
}

/// Gives the multiples of Gaussian noise.
fn check_every_shape(name: &str, code: &Code, options: Options, bits: [i32; 2]) -> [f64; 2] {
    let shares = SHAPES.map(|shape| passes_over_limits(shape, code, options, bits));
    for (index, bits) in bits.into_iter().enumerate() {
        print_row(
            format!("{name} | 2^-{bits}"),
            shares.map(|share| format!("{:.2}", share[index])),
        );
    }
    assert!(shares.as_flattened().iter().all(|&share| share <= 2.0), "too much noise passes");
    shares[0]
}

/// The CRC alone must pass more than the looser limit.
fn check_from_both_sides(name: &str, code: &Code, options: Options, bits: [i32; 2]) {
    let gaussian = check_every_shape(name, code, options, bits);
    assert!(gaussian.iter().all(|&share| share >= FLOOR), "the limit is stricter than it says");
}

#[test]
fn noise_keeps_to_the_limit_under_crc6() {
    check_from_both_sides("UCI (12,64)", &uci(12, 64), options!(), [6, 10]);
    check_from_both_sides("UCI (19,216)", &uci(19, 216), options!(), [5, 8]);
}

#[test]
fn noise_keeps_to_the_limit_under_crc11() {
    check_from_both_sides("UCI (20,64)", &uci(20, 64), options!(), [9, 11]);
    check_from_both_sides("UCI (32,108)", &uci(32, 108), options!(), [9, 10]);
}

#[test]
fn noise_keeps_to_the_limit_when_the_rnti_is_recovered() {
    let options = options!(rnti: Rnti::Recover);
    check_from_both_sides("DCI (39,108), any RNTI", &dci(39, 108), options, [7, 10]);
    // The figure counts every valid codeword that fits as well. Of a long code, a list of 8 finds most of
    // those only if they stand out: near the CRC's own rate, noise stays under the floor.
    let [_, tight] = check_every_shape("DCI (41,432), any RNTI", &dci(41, 432), options, [6, 10]);
    assert!(tight >= FLOOR);
}

#[test]
fn noise_keeps_to_the_limit_whatever_the_other_options() {
    let known = Some(KnownBits { mask: &[0xF0, 0x30], bits: &[0xA0, 0x10] });
    for (name, options) in [
        ("list size 32", options!(list_size: 32)),
        ("CS, no bit checking", options!(strategy: CS, check_bits: 0)),
        ("unweighted", options!(unweighted: true)),
        ("half known", options!(known)),
        ("16 bits", options!(precision: Precision::I16)),
    ] {
        check_from_both_sides(&format!("UCI (12,64), {name}"), &uci(12, 64), options, [5, 7]);
    }
}

#[test]
fn list_size_32_held_to_the_false_alarms_of_8_makes_far_fewer_errors() {
    for (name, code, es_n0) in [("BCH", bch(), -10.9), ("DCI (39,432)", dci(39, 432), -7.3)] {
        let rivals = [
            options!(crc_only: true),
            options!(list_size: 32, crc_only: true, max_false_alarm: Some(0.5_f32.powi(21))),
        ];
        let errors = Link::new(&code, es_n0).errors_until(&rivals, 600);
        print_row(format!("{name}: list size 8, 32 under 2^-21"), &errors);
        assert!(100 * errors[1] <= 35 * errors[0]);
    }
}

/// log2 of the chance that random signs disagree with the message by no more than `llrs` do: a
/// convolution over the magnitudes, after rate recovery.
fn log2_exact_chance(chain: &Chain, message: &Message, llrs: &[i8]) -> f64 {
    let sums = chain.agreements(&message.coded, llrs);
    let disagreeing: f64 = sums.iter().map(|sum| (-sum).max(0.0)).sum();
    let mut chances = vec![0.0; disagreeing as usize + 1];
    chances[0] = 1.0;
    for magnitude in sums.iter().map(|sum| sum.abs() as usize) {
        for sum in (0..chances.len()).rev() {
            let without = sum.checked_sub(magnitude).map_or(0.0, |rest| chances[rest]);
            chances[sum] = (chances[sum] + without) / 2.0;
        }
    }
    chances.iter().sum::<f64>().log2()
}

/// Messages as they arrive in noise of that shape.
fn demapped(
    shape: Shape,
    code: &Code,
    es_n0: f32,
    message: &Message,
    random: &mut Random,
) -> Vec<i8> {
    let white = |margin: f32, random| Flat.at(es_n0 + margin).receive(message, random);
    match shape {
        Shape::Gaussian => to_i8(&white(0.0, random), 6.0),
        Shape::ZeroForcing => {
            let propagation = Rayleigh(code.coded_bits() / 2).at(es_n0 + 6.0).zero_forcing();
            to_i8(&propagation.receive(message, random), 4.0)
        }
        Shape::Hard => white(2.0, random).iter().map(|y| y.signum() as i8).collect(),
        Shape::NearlySilent => {
            let samples = white(0.0, random);
            let rms = (samples.iter().map(|y| y * y).sum::<f32>() / samples.len() as f32).sqrt();
            to_i8(&samples, 0.45 / rms)
        }
    }
}

/// log2 of `false_alarm` over its exact value, for the frames that decode and are within its range.
/// Every other frame has known bits. `rnti` watches 2^`rnti_bits`.
fn gaps_to_the_exact_value(
    (code, chain): (&Code, &Chain),
    (rnti, rnti_bits): (Rnti, usize),
    shape: Shape,
    es_n0: f32,
) -> Vec<f64> {
    let (random, mut receiver) = (&mut random(), Receiver::fastest(Precision::Auto));
    let gap = |known_share: f64| {
        let message = Message::random(code, random);
        let llrs = demapped(shape, code, es_n0, &message, random);
        let mask: Vec<u8> =
            (0..code.payload_bits()).map(|_| random.random_bool(known_share).into()).collect();
        let free_bits = mask.iter().filter(|&&is_known| is_known == 0).count();
        let known = KnownBits { mask: &bits::pack(&mask), bits: &message.payload };
        let known = (known_share > 0.0).then_some(known);
        let received =
            receiver.decode(code, &options!(rnti, known, max_false_alarm: Some(1.0)), &llrs);
        if !received.is(&message) || (rnti_bits > 0 && received.outcome.rnti != RNTI) {
            return None;
        }
        let exact = log2_exact_chance(chain, &message, &llrs) + (free_bits + rnti_bits) as f64;
        let found = f64::from(received.outcome.false_alarm.log2());
        let lowest = f64::from(f32::MIN_POSITIVE.log2());
        (exact.max(found) > lowest).then_some(found - exact.clamp(lowest, 0.0))
    };
    [0.0, 0.1].into_iter().cycle().take(200).filter_map(gap).collect()
}

#[test]
fn false_alarm_agrees_with_an_exact_convolution() {
    let (one, four) = ((Rnti::One(RNTI), 0), (Rnti::AnyOf(&[0xFFFF, 0xFFFE, 0x0017, RNTI]), 2));
    let mut gaps_by_shape = SHAPES.map(|_| Vec::new());
    for (channel, a, g, es_n0, rntis) in [
        (Uci, 12, 64, -3.0, one),
        (Uci, 32, 108, -2.0, (Rnti::Recover, 0)), // Only a DCI has an RNTI.
        (Uci, 361, 1089, -3.6, one),              // Two blocks.
        (Bch, 32, 864, -11.0, one),
        (Dci, 4, 108, -3.0, one), // The padding is known.
        (Dci, 39, 108, 0.0, four),
        (Dci, 39, 432, -7.0, (Rnti::Recover, 16)),
    ] {
        let code = (&Code::new(channel, a, g).unwrap(), &Chain::new(channel, a, g));
        for (shape, all) in SHAPES.into_iter().zip(&mut gaps_by_shape) {
            let gaps = gaps_to_the_exact_value(code, rntis, shape, es_n0);
            assert!(gaps.iter().all(|gap| gap.abs() <= 1.0), "({a},{g}) {shape:?}: {gaps:.2?}");
            assert!(shape != Shape::Gaussian || gaps.len() > 30, "({a},{g}): too few frames");
            all.extend(gaps);
        }
    }
    for (shape, mut gaps) in SHAPES.into_iter().zip(gaps_by_shape) {
        gaps.sort_by(f64::total_cmp);
        let count = gaps.len();
        let [least, median, most] = [0, count / 2, count - 1].map(|rank| gaps[rank]);
        println!("{shape:?}, {count} frames: {least:.2} to {most:.2} bits, median {median:.2}");
        assert!(count > 200 && median.abs() < 0.1);
    }
}

/// The search for the saddle point passes a plateau between the two scales, and must not end on it:
/// that costs over 6 bits. The sum is far from Gaussian here, so the saddle point itself is rougher.
#[test]
fn false_alarm_agrees_with_it_where_sure_llrs_stand_beside_faint_ones() {
    let (random, mut receiver) = (&mut random(), Receiver::fastest(Precision::Auto));
    let mut gaps = Vec::new();
    for (a, g) in [(48, 310), (57, 436), (107, 510)] {
        let (code, chain) = (uci(a, g), Chain::new(Uci, a, g));
        for sure in (g / 5..g / 3).flat_map(|sure| [sure; 5]) {
            let message = Message::random(&code, random);
            let mut llrs = to_i8(&Flat.at(-16.0).receive(&message, random), 0.25);
            for (llr, &bit) in llrs.iter_mut().zip(&message.coded).take(sure) {
                *llr = if bit == 0 { 127 } else { -127 };
            }
            let received = receiver.decode(&code, &options!(max_false_alarm: Some(1.0)), &llrs);
            if received.is(&message) {
                let exact = log2_exact_chance(&chain, &message, &llrs) + a as f64;
                gaps.push(
                    f64::from(received.outcome.false_alarm.log2()) - exact.clamp(-126.0, 0.0),
                );
            }
        }
    }
    let worst = gaps.iter().fold(0.0, |worst, gap| gap.abs().max(worst));
    println!("{} frames: within {worst:.2} bits", gaps.len());
    assert!(gaps.len() > 100 && worst <= 2.0);
}

/// For one frame: any limit gives the verdict that the exact figure demands, and a figure that is never
/// lower. Gives the exact outcome.
fn check_limits_against_the_exact_figure<T: nrpolar::Llr>(
    receiver: &mut Receiver,
    code: &Code,
    llrs: &[T],
) -> Outcome {
    let mut decode =
        |limit| receiver.decode(code, &options!(max_false_alarm: Some(limit)), llrs).outcome;
    let exact = decode(1.0);
    if !exact.verdict.has_payload() {
        return exact;
    }
    for factor in [0.999, 1.0, 15.0, 17.0, 1e3, 1e6, 1e12, 1e30] {
        let limit = (factor * exact.false_alarm).min(0.999);
        let outcome = decode(limit);
        if exact.false_alarm > limit {
            assert_eq!(outcome.refusal, Some(Refusal::FalseAlarm));
            continue;
        }
        let highest = exact.false_alarm.max(limit / 16.0);
        assert!(outcome.verdict.has_payload(), "{exact:?} under {limit}");
        assert!(
            (exact.false_alarm..=highest).contains(&outcome.false_alarm),
            "{exact:?} under {limit}: {outcome:?}"
        );
    }
    exact
}

#[test]
fn far_below_the_limit_the_figure_is_an_upper_bound_and_the_verdict_is_the_same() {
    let (random, receiver) = (&mut random(), &mut Receiver::fastest(Precision::Auto));
    let (mut decoded, mut bounded) = (0, 0);
    for (channel, a, g, es_n0) in [
        (Uci, 12, 64, -3.0),
        (Uci, 32, 108, -2.0),
        (Uci, 361, 1089, -3.6),
        (Dci, 39, 216, -4.0),
        (Dci, 39, 864, -10.0),
    ] {
        let (code, chain) = (&Code::new(channel, a, g).unwrap(), Chain::new(channel, a, g));
        for (turn, shape) in SHAPES.into_iter().cycle().take(240).enumerate() {
            let message = Message::random(code, random);
            let llrs = demapped(shape, code, es_n0 + (turn % 3) as f32, &message, random);
            // Of two blocks, these floats get steps of different sizes.
            let scale = |bit| if bit < g / 2 { 0.37 } else { 3.1 };
            let floats: Vec<f32> =
                llrs.iter().zip(0..).map(|(&llr, bit)| f32::from(llr) * scale(bit)).collect();
            let _ = check_limits_against_the_exact_figure(receiver, code, &floats);
            let exact = check_limits_against_the_exact_figure(receiver, code, &llrs);

            let loose = receiver.decode(code, &options!(max_false_alarm: Some(0.5)), &llrs);
            if loose.is(&message) {
                decoded += 1;
                if loose.outcome.false_alarm > exact.false_alarm {
                    bounded += 1;
                    let truth = log2_exact_chance(&chain, &message, &llrs) + a as f64;
                    assert!(
                        f64::from(loose.outcome.false_alarm.log2()) > truth - 0.01,
                        "({a},{g}) {shape:?}"
                    );
                }
            }
        }
    }
    println!("{bounded} of {decoded} frames got a bound");
    assert!(bounded > decoded / 4);
}

/// The bound is there for speed. A frame that it settles reports more than its exact figure, or the least.
#[test]
fn the_bound_settles_nearly_all_frames_in_fading() {
    let (random, mut receiver) = (&mut random(), Receiver::fastest(Precision::Auto));
    let (mut decoded, mut settled) = (0, 0);
    for (a, g, es_n0) in [(12, 96, 0.7), (32, 108, 4.7), (60, 256, 2.7), (100, 288, 4.5)] {
        let (code, propagation) = (uci(a, g), Rayleigh(4).at(es_n0));
        let limit = 0.5_f32.powi(code.crc_bits() as i32 + 1);
        for _ in 0..500 {
            let samples = propagation.receive(&Message::random(&code, random), random);
            let llrs = to_i8(&samples, 4.0 * propagation.nats_per_unit());
            let [exact, cheap] = [1.0, limit].map(|limit| {
                receiver.decode(&code, &options!(max_false_alarm: Some(limit)), &llrs).outcome
            });
            if cheap.verdict.has_payload() {
                decoded += 1;
                let is_least = cheap.false_alarm == f32::MIN_POSITIVE;
                settled += usize::from(is_least || cheap.false_alarm > exact.false_alarm);
            }
        }
    }
    println!("{settled} of {decoded} frames");
    assert!(100 * settled > 85 * decoded);
}
