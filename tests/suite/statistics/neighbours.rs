//! Another user's DCI near the decoding threshold: how often the worst-placed of the other 65,535 RNTIs
//! takes it, and what the guard against that costs its owner.

use std::collections::BTreeSet;

use nrpolar::{Code, Precision, Refusal, Rnti};
use rand::Rng;

use super::print_row;
use super::propagation::Fading::{Flat, Rayleigh};
use crate::support::{Awgn, Message, RNTI, Random, Receiver, dci, random};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Air {
    White,
    /// Rayleigh fading, in this many blocks.
    Faded(usize),
    /// White noise that is 20 dB stronger on 1% of the QPSK symbols, unknown to the demapper.
    Impulses,
}

impl Air {
    fn receive(self, message: &Message, es_n0: f32, random: &mut Random) -> Vec<f32> {
        let fading = if let Self::Faded(blocks) = self { Rayleigh(blocks) } else { Flat };
        let mut llrs = fading.at(es_n0).receive(message, random);
        if self == Self::Impulses {
            let impulse = Awgn::at(es_n0 - 20.0);
            for symbol in llrs.chunks_mut(2) {
                if random.random_bool(0.01) {
                    symbol.iter_mut().for_each(|llr| *llr += impulse.noise(random));
                }
            }
        }
        llrs
    }
}

/// The Es/N0 at which the defaults lose 1% of the frames. Each loss raises it 99 times as far as each
/// success lowers it, by ever shorter strides.
fn operating_point(code: &Code, air: Air, frames: usize, random: &mut Random) -> f32 {
    let (message, receiver) =
        (Message::random(code, random), &mut Receiver::fastest(Precision::Auto));
    let capacity = 10.0 * ((4_f32.powf(rate(code)) - 1.0) / 2.0).log10();
    // The error rate falls some five times as steeply in white noise as in the others.
    let (mut es_n0, longest) =
        if air == Air::White { (capacity + 2.5, 0.2) } else { (capacity + 6.0, 1.0) };
    for frame in 0..frames.max(20_000) {
        let received = receiver.decode(code, &options!(), &air.receive(&message, es_n0, random));
        let stride = longest / (1.0 + frame as f32 / 500.0);
        es_n0 += stride * if received.is(&message) { -0.01 } else { 0.99 };
    }
    es_n0
}

fn rate(code: &Code) -> f32 {
    (code.payload_bits() + code.crc_bits()) as f32 / code.coded_bits() as f32
}

/// What became of the frames under one setting.
struct Tally {
    /// The frames that their owner lost, and how many of those the guard refused.
    lost: usize,
    refused: usize,
    /// For each other RNTI, the frames that passed for it.
    taken: Vec<usize>,
}

impl Tally {
    fn new() -> Self {
        Self { lost: 0, refused: 0, taken: vec![0; 1 << 16] }
    }

    fn most_taken(&self) -> usize {
        self.taken.iter().copied().max().unwrap()
    }

    /// The owner's errors, as a multiple of those with no guard.
    fn cost(&self) -> f64 {
        self.lost as f64 / (self.lost - self.refused) as f64
    }
}

struct Measurement {
    frames: usize,
    default: Tally,
    strict: Tally,
    /// At list size 1.
    single: Tally,
}

impl Measurement {
    /// At `margin` dB above the operating point.
    fn of(code: &Code, air: Air, margin: f32, frames: usize) -> Self {
        let random = &mut random();
        Self::at(code, air, operating_point(code, air, frames, random) + margin, frames, random)
    }

    /// Prints a row of the table.
    ///
    /// Under CK the list does not depend on the RNTI. So a frame can pass only for the RNTIs that have a
    /// codeword in its list, and each of those gets a call of its own.
    fn at(code: &Code, air: Air, es_n0: f32, frames: usize, random: &mut Random) -> Self {
        let receiver = &mut Receiver::fastest(Precision::Auto);
        let settings = [options!(), options!(strict_rnti: true), options!(list_size: 1)];
        let mut tallies = settings.map(|_| Tally::new());
        for _ in 0..frames {
            let message = Message::random(code, random);
            let llrs = air.receive(&message, es_n0, random);
            let list = receiver.decode_list(code, &options!(rnti: Rnti::Recover), &llrs);
            let single = receiver.decode(code, &options!(list_size: 1, rnti: Rnti::Recover), &llrs);
            let others: BTreeSet<u16> = (list.iter().chain([&single]))
                .filter(|path| path.outcome.verdict.has_payload() && path.outcome.rnti != RNTI)
                .map(|path| path.outcome.rnti)
                .collect();
            for (options, tally) in settings.iter().zip(&mut tallies) {
                let owned = receiver.decode(code, options, &llrs);
                tally.lost += usize::from(!owned.is(&message));
                tally.refused += usize::from(owned.outcome.refusal == Some(Refusal::OtherRnti));
                for &other in others
                    .iter()
                    .filter(|&&other| options.list_size > 1 || other == single.outcome.rnti)
                {
                    let theirs =
                        receiver.decode(code, &options!(*options => rnti: Rnti::One(other)), &llrs);
                    tally.taken[usize::from(other)] +=
                        usize::from(theirs.outcome.verdict.has_payload());
                }
            }
        }
        let [default, strict, single] = tallies;
        let measurement = Self { frames, default, strict, single };
        measurement.print(code, air, es_n0);
        measurement
    }

    fn print(&self, code: &Code, air: Air, es_n0: f32) {
        let percent = |count: usize| format!("{:.2}%", 100.0 * count as f64 / self.frames as f64);
        let cells = [&self.default, &self.strict, &self.single].map(|tally| {
            format!(
                "{} | {:.2} | {}",
                percent(tally.lost),
                tally.cost(),
                percent(tally.most_taken())
            )
        });
        let (a, e) = (code.payload_bits(), code.coded_bits());
        print_row(format!("({a},{e}) | {:.2} | {air:?} | {es_n0:.1}", rate(code)), cells);
    }

    /// The manual's promises for the operating point, up to rate 0.7.
    fn keeps_the_promises(&self) -> bool {
        let Self { frames, default, strict, single } = self;
        assert!((frames / 200..frames / 50).contains(&default.lost), "this is no operating point");
        // Strict and list size 1 take tens of frames or fewer, so chance gets three standard deviations.
        let allowed = 2.5 * single.most_taken() as f64;
        let strict_is_close = strict.most_taken() as f64 <= allowed + 3.0 * (allowed + 2.5).sqrt();
        100 * default.most_taken() <= *frames && default.cost() <= 1.2 && strict_is_close
    }
}

fn assert_promises(air: Air, sizes: impl IntoIterator<Item = (usize, usize)>, frames: usize) {
    let is_broken = |&(a, e): &(usize, usize)| {
        !Measurement::of(&dci(a, e), air, 0.0, frames).keeps_the_promises()
    };
    let broken: Vec<_> = sizes.into_iter().filter(is_broken).collect();
    assert!(broken.is_empty(), "{air:?}: {broken:?}");
}

/// All five aggregation levels, from the lowest rate to 0.7.
const SIZES: [(usize, usize); 6] =
    [(12, 108), (51, 108), (39, 216), (39, 432), (64, 864), (39, 1728)];

#[test]
fn the_worst_neighbour_takes_few_dcis_in_white_noise() {
    // Some of these neighbours take 0.9%, and it takes this many frames to tell that from 1%.
    assert_promises(Air::White, SIZES, 200_000);
}

#[test]
fn the_worst_neighbour_takes_few_dcis_in_fading() {
    assert_promises(Air::Faded(12), SIZES, 10_000);
    assert_promises(Air::Faded(4), [(39, 108), (127, 216)], 30_000);
}

#[test]
fn the_worst_neighbour_takes_few_dcis_under_impulses() {
    assert_promises(Air::Impulses, SIZES, 15_000);
}

/// Here many neighbours are about equally near, and each costs the owner a little.
#[test]
fn many_near_neighbours_cost_the_owner_little() {
    assert_promises(Air::White, [(24, 108), (12, 432)], 60_000);
}

/// Here the last payload bit has taken a weak position, which brings some neighbours very near. Those of
/// (23,108) leave no room under either bound. So the operating points are given, since a search for one is
/// too rough, and each count gets four standard deviations for chance.
fn assert_the_nearest_neighbours_are_held(frames: usize) {
    let slack = |count: f64| count + 4.0 * count.sqrt();
    for (a, e, air, es_n0) in [
        (23, 108, Air::White, -1.677),
        (44, 108, Air::White, 0.485),
        (31, 216, Air::White, -4.64),
        // A gain for each symbol is the fading that is most like white noise.
        (23, 108, Air::Faded(54), 0.33),
    ] {
        let Measurement { default, .. } =
            Measurement::at(&dci(a, e), air, es_n0, frames, &mut random());
        let (one_percent, lost) = (frames as f64 / 100.0, default.lost as f64);
        assert!(lost <= slack(one_percent) && one_percent <= slack(lost), "no operating point");
        assert!(default.most_taken() as f64 <= slack(one_percent));
        assert!(default.refused as f64 <= slack(0.2 * (default.lost - default.refused) as f64));
    }
}

#[test]
fn the_nearest_neighbours_take_one_dci_in_a_hundred() {
    assert_the_nearest_neighbours_are_held(200_000);
}

#[test]
#[ignore = "takes minutes"]
fn the_nearest_neighbours_in_four_million_frames() {
    assert_the_nearest_neighbours_are_held(4_000_000);
}

#[test]
#[ignore = "takes minutes"]
fn the_worst_neighbour_of_other_sizes() {
    let sizes = [(108, 5), (216, 12), (432, 25), (864, 50), (1728, 60)].into_iter().flat_map(
        |(e, stride)| (16..=140.min(7 * e / 10 - 24)).step_by(stride).map(move |a| (a, e)),
    );
    for air in [Air::Faded(4), Air::Faded(12), Air::Impulses] {
        assert_promises(air, sizes.clone(), 15_000);
    }
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn the_worst_neighbour_by_code_and_channel() {
    let levels = [108, 216, 432, 864, 1728].map(|e| (39, e));
    let white = [&levels[..], &[(57, 108), (76, 108), (140, 216)]].concat();
    let others = &[(39, 108), (39, 432), (76, 108)][..];
    for (air, sizes) in [(Air::White, &white[..]), (Air::Faded(4), others), (Air::Impulses, others)]
    {
        for &(a, e) in sizes {
            let code = dci(a, e);
            let measurement = Measurement::of(&code, air, 0.0, 200_000);
            assert!(rate(&code) > 0.7 || measurement.keeps_the_promises());
            assert!(measurement.strict.most_taken() <= measurement.default.most_taken());
        }
    }
    let [near, far] =
        [1.0, 2.0].map(|margin| Measurement::of(&dci(39, 432), Air::White, margin, 200_000));
    assert!(far.default.most_taken() < near.default.most_taken());
}
