//! Another user's DCI near the decoding threshold: how often the worst-placed of the other 65,535 RNTIs
//! takes it, and what the guard against that costs its owner.

use std::collections::BTreeSet;

use nrpolar::{Code, Precision, Rnti};

use super::propagation::Fading::{Flat, Rayleigh};
use super::propagation::{Interference, Propagation};
use super::{capacity, clearly_exceeds, find_operating_point, print_row};
use crate::support::{Message, RNTI, Random, Receiver, dci, random};

/// The share of DCIs that one other RNTI may take, unless [`TIMES_NO_LIST`] allows more.
const MOST_TAKEN: f64 = 0.0015;
const TIMES_NO_LIST: f64 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Air {
    White,
    /// Rayleigh fading, in this many blocks.
    Faded(usize),
    /// White noise that is 20 dB stronger on 1% of the QPSK symbols, unknown to the demapper.
    Impulses,
}

impl Air {
    /// At the Es/N0 at which the defaults lose 1% of the frames.
    fn at_the_operating_point(self, code: &Code, random: &mut Random) -> Propagation {
        let mut propagation = if let Self::Faded(blocks) = self { Rayleigh(blocks) } else { Flat }
            .at(capacity(code) + 3.0);
        if self == Self::Impulses {
            propagation.interference = Interference::Impulses { percent: 1, decibels: 20 };
        }
        let (message, receiver) =
            (Message::random(code, random), &mut Receiver::fastest(Precision::Auto));
        find_operating_point(&mut propagation, 500, |propagation| {
            (0..50)
                .filter(|_| {
                    !receiver
                        .decode(code, &options!(), &propagation.receive(&message, random))
                        .is(&message)
                })
                .count()
        });
        propagation
    }
}

struct Measurement {
    frames: usize,
    /// The owner's losses: under the defaults, under the strict flag, with no list, and with no guard or limit.
    lost: [usize; 4],
    /// The most that one other RNTI took: under the defaults, and with no list.
    taken: [usize; 2],
}

impl Measurement {
    /// Under CK the list does not depend on the RNTI. So a frame can pass only for the RNTIs that have a
    /// codeword in its list, and each of those gets a call of its own.
    fn of(code: &Code, propagation: Propagation, frames: usize, random: &mut Random) -> Self {
        let receiver = &mut Receiver::fastest(Precision::Auto);
        let (no_list, textbook) = (options!(list_size: 1), options!(crc_only: true));
        let settings = [options!(), options!(strict_rnti: true), no_list, textbook];
        let (mut lost, mut taken) = ([0; 4], [vec![0; 1 << 16], vec![0; 1 << 16]]);
        let messages: Vec<_> = (0..256).map(|_| Message::random(code, random)).collect();
        for message in messages.iter().cycle().take(frames) {
            let llrs = propagation.receive(message, random);
            for (lost, options) in lost.iter_mut().zip(&settings) {
                *lost += usize::from(!receiver.decode(code, options, &llrs).is(message));
            }
            let list =
                receiver.decode_list(code, &options!(textbook => rnti: Rnti::Recover), &llrs);
            let single = receiver.decode(code, &options!(no_list => rnti: Rnti::Recover), &llrs);
            taken[1][usize::from(single.outcome.rnti)] +=
                usize::from(single.outcome.verdict.has_payload());
            let others: BTreeSet<u16> = (list.iter().chain([&single]))
                .filter(|path| path.outcome.verdict.has_payload() && path.outcome.rnti != RNTI)
                .map(|path| path.outcome.rnti)
                .collect();
            for other in others {
                let theirs = receiver.decode(code, &options!(rnti: Rnti::One(other)), &llrs);
                taken[0][usize::from(other)] += usize::from(theirs.outcome.verdict.has_payload());
            }
        }
        taken[1][usize::from(RNTI)] = 0;
        Self { frames, lost, taken: taken.map(|counts| counts.into_iter().max().unwrap()) }
    }

    fn keeps_the_bounds(&self) -> bool {
        let Self { frames, lost: [default, strict, ..], taken: [taken, with_no_list] } = *self;
        // What no list takes is a small count too, and its chance adds to that of the other.
        let by_no_list = TIMES_NO_LIST * (with_no_list as f64 + (with_no_list as f64).sqrt());
        !clearly_exceeds(taken, (MOST_TAKEN * frames as f64).max(by_no_list)) && default <= strict
    }
}

/// Measures each size at so many `decibels` above its operating point, and prints a row for each.
fn survey(
    air: Air,
    sizes: impl IntoIterator<Item = (usize, usize)>,
    decibels: &[f32],
    frames: usize,
) -> Vec<Measurement> {
    let (random, mut measurements, mut broken) = (&mut random(), Vec::new(), Vec::new());
    for (a, e) in sizes {
        let code = &dci(a, e);
        let operating_point = air.at_the_operating_point(code, random);
        for &above in decibels {
            let propagation =
                Propagation { es_n0: operating_point.es_n0 + above, ..operating_point };
            let measured = Measurement::of(code, propagation, frames, random);
            let percent = |count: &usize| format!("{:.2}", 100.0 * *count as f64 / frames as f64);
            let name = format!("({a},{e}) | {air:?} | +{above} | {:.1}", propagation.es_n0);
            print_row(&name, measured.taken.iter().chain(&measured.lost).map(percent));
            assert!(
                above > 0.0 || (frames / 250..frames / 40).contains(&measured.lost[0]),
                "this is no operating point"
            );
            broken.extend((!measured.keeps_the_bounds()).then_some(name));
            measurements.push(measured);
        }
    }
    assert!(broken.is_empty(), "{broken:?}");
    measurements
}

/// All five aggregation levels, from the lowest rate to 0.7.
const SIZES: [(usize, usize); 6] =
    [(12, 108), (51, 108), (39, 216), (39, 432), (64, 864), (39, 1728)];
/// Here the last payload bit has taken a weak position, which brings some neighbours very near.
const NEAREST: [(usize, usize); 3] = [(23, 108), (44, 108), (31, 216)];

#[test]
fn the_worst_neighbour_takes_few_dcis_in_white_noise() {
    survey(Air::White, SIZES.into_iter().chain(NEAREST), &[0.0], 60_000);
}

#[test]
fn above_the_operating_point_the_owner_loses_clearly_less_than_if_strict() {
    for measured in survey(Air::White, [(39, 432), (39, 216)], &[1.0], 200_000) {
        // The strict flag loses every frame that the defaults do, so chance hardly moves this ratio.
        assert!(10 * measured.lost[0] <= 9 * measured.lost[1]);
    }
}

#[test]
fn the_worst_neighbour_takes_few_dcis_in_fading() {
    survey(Air::Faded(12), SIZES, &[0.0], 20_000);
    survey(Air::Faded(4), [(39, 108), (127, 216)], &[0.0, 3.0], 30_000);
    survey(Air::Faded(54), [(23, 108)], &[0.0], 60_000);
}

#[test]
fn the_worst_neighbour_takes_few_dcis_under_impulses() {
    survey(Air::Impulses, SIZES, &[0.0, 2.0], 20_000);
}

#[test]
#[ignore = "takes minutes"]
fn the_worst_neighbour_of_other_sizes() {
    let sizes = [(108, 7), (216, 17), (432, 31), (864, 60), (1728, 70)]
        .into_iter()
        .flat_map(|(e, stride)| (14..=140.min(e - 28)).step_by(stride).map(move |a| (a, e)));
    for air in [Air::White, Air::Faded(4), Air::Impulses] {
        survey(air, sizes.clone(), &[0.0, 1.0], 30_000);
    }
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn the_worst_neighbour_by_code_and_channel() {
    survey(Air::White, [(39, 432)], &[0.0, 1.0, 2.0], 400_000);
    survey(Air::White, [(39, 108), (23, 108)], &[0.0], 400_000);
    for air in [Air::Faded(4), Air::Impulses] {
        survey(air, [(39, 108), (39, 432)], &[0.0], 200_000);
    }
}
