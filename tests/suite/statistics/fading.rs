//! What fixed point costs where the strong part of a frame is not the part that decides it.
//!
//! The LLRs are true ones, and [`Fading`] states the model. Integer input saturates, for the reference
//! decoder too.

use nrpolar::Channel::{self, Dci, Sci1, Sci2, Uci};
use nrpolar::{Code, Precision};
use rand::Rng;

use super::Link;
use super::comparison::{Comparison, Input, Ratios, least_es_n0};
use super::propagation::Fading::{self, PartlyWeak, Rayleigh};
use crate::support::{Random, random};

const BOUNDS: Ratios = Ratios { i8: 1.2, i16: 1.15 };

/// The type of the input, at 2, 256 and 1 steps to the nat.
#[derive(Clone, Copy, Debug)]
enum Type {
    I8,
    I16,
    F32,
}

/// The channel, the payload and coded bits, the fading, the Es/N0 and the input.
type Case = (Channel, usize, usize, Fading, f32, Type);

fn check(bounds: Ratios, cases: &[Case]) {
    check_at(8, bounds, cases);
}

fn check_at(list_size: usize, bounds: Ratios, cases: &[Case]) {
    let is_within = |&(channel, a, g, fading, es_n0, kind): &Case| {
        let propagation = fading.at(es_n0);
        let nats = propagation.nats_per_unit();
        let input = match kind {
            Type::I8 => Input::I8(2.0 * nats),
            Type::I16 => Input::I16(256.0 * nats),
            Type::F32 => Input::F32(nats),
        };
        let remark = format!("{fading} | L={list_size} | {}", format!("{kind:?}").to_lowercase());
        let comparison = Comparison::of(channel, a, g, propagation);
        comparison.measure(options!(list_size), input, &remark).are_within(bounds)
    };
    let failures = cases.iter().filter(|case| !is_within(case)).count();
    assert_eq!(failures, 0, "cases outside {bounds:?}");
}

const fn weak(percent: usize, decibels: u8) -> Fading {
    PartlyWeak { percent, decibels }
}

#[test]
fn dci_in_rayleigh_fading() {
    check(
        BOUNDS,
        &[
            (Dci, 39, 108, Rayleigh(6), 9.0, Type::F32),  // Shortened
            (Dci, 60, 108, Rayleigh(6), 16.0, Type::I16), // Shortened, at a high rate
            (Dci, 39, 216, Rayleigh(2), 8.0, Type::F32),  // Punctured
            (Dci, 39, 216, Rayleigh(3), 3.0, Type::I8),
            (Dci, 12, 864, Rayleigh(4), -9.0, Type::I8), // Repeated, at a low rate
        ],
    );
}

#[test]
fn uci_in_rayleigh_fading() {
    check(
        BOUNDS,
        &[
            (Uci, 12, 54, Rayleigh(2), 5.0, Type::F32), // Punctured, with parity checks
            (Uci, 150, 200, Rayleigh(4), 16.0, Type::F32), // Shortened, at a high rate
            (Uci, 20, 600, Rayleigh(2), -5.0, Type::I16), // Repeated, at a low rate
        ],
    );
}

#[test]
fn sci_in_rayleigh_fading() {
    check(
        BOUNDS,
        &[
            (Sci1, 26, 360, Rayleigh(5), -3.0, Type::I16), // Punctured
            (Sci2, 48, 96, Rayleigh(3), 16.0, Type::F32),  // Shortened, at a high rate
            (Sci2, 35, 288, Rayleigh(2), 3.0, Type::I8),   // Repeated
        ],
    );
}

/// The strong part is free of errors, but too short to decode alone.
#[test]
fn a_weak_part_that_decides() {
    check(
        BOUNDS,
        &[
            (Dci, 39, 216, weak(67, 40), -8.5, Type::I16), // Punctured
            (Dci, 60, 108, weak(33, 60), -2.0, Type::F32), // Shortened, at a high rate
            (Dci, 39, 864, weak(90, 60), -14.5, Type::F32), // Repeated, at a low rate
            (Uci, 150, 200, weak(50, 40), 0.0, Type::I8),  // Shortened, at a high rate
            (Sci1, 26, 360, weak(67, 60), -15.0, Type::I8), // Punctured
            (Sci2, 35, 288, weak(75, 40), -19.0, Type::F32), // Repeated
        ],
    );
}

/// The strong part saturates the input's type, which brings it within 30 to 200 times the weak one.
#[test]
fn a_weak_part_that_decides_beside_a_clipped_one() {
    check(
        Ratios { i8: 1.1, ..BOUNDS },
        &[
            (Uci, 58, 106, weak(36, 40), -7.5, Type::I16),
            (Dci, 76, 176, weak(41, 60), -5.0, Type::I16),
            (Dci, 70, 416, weak(82, 60), -8.0, Type::I8),
            (Sci1, 114, 234, weak(57, 40), -3.0, Type::I8),
        ],
    );
}

/// The strong part is at its own threshold, and the weak part all but noise.
#[test]
fn a_weak_part_that_is_lost() {
    check(
        BOUNDS,
        &[
            (Dci, 39, 216, weak(33, 40), -41.0, Type::I8), // Punctured
            (Dci, 39, 864, weak(50, 60), -67.5, Type::F32), // Repeated, at a low rate
            (Uci, 32, 432, weak(67, 40), -43.5, Type::I16), // Punctured, at a low rate
            (Uci, 32, 432, weak(50, 60), -66.0, Type::F32),
            (Dci, 61, 488, weak(45, 40), -40.5, Type::I16),
            (Uci, 20, 600, weak(90, 40), -40.0, Type::I16), // Repeated, at a low rate
            (Sci1, 26, 130, weak(42, 60), -57.5, Type::F32), // Repeated by two bits
            (Sci2, 48, 126, weak(25, 60), -58.0, Type::F32), // Shortened, at a high rate
        ],
    );
}

/// Both parts are noisy, and both matter. Rounding tells only where few frames are lost.
#[test]
fn a_weak_part_that_helps_to_decide() {
    check(
        Ratios { i8: 1.12, ..BOUNDS },
        &[
            (Dci, 116, 1342, weak(80, 20), -16.5, Type::F32), // Repeated
            (Sci1, 94, 352, weak(38, 14), -8.0, Type::F32),   // Punctured
            (Sci1, 93, 546, weak(47, 18), -12.6, Type::I8),   // At a step of under two units
            (Uci, 48, 330, weak(76, 16), -10.7, Type::F32),
        ],
    );
}

/// A short list cannot make good the ties that rounding leaves.
#[test]
fn a_weak_part_at_list_sizes_1_and_2() {
    check_at(
        1,
        BOUNDS,
        &[
            (Sci1, 40, 174, weak(49, 23), -5.0, Type::F32),
            (Sci1, 96, 164, weak(10, 23), -4.0, Type::I16), // Few weak LLRs, at a high rate
            (Sci1, 71, 102, weak(29, 12), 3.5, Type::I8),   // Looks clipped
            (Uci, 69, 84, weak(11, 10), 3.0, Type::F32),    // At a rate of 0.95
            (Sci1, 117, 240, weak(38, 30), -2.5, Type::F32), // 16 bits must saturate the rest
        ],
    );
    check_at(
        2,
        BOUNDS,
        &[
            (Sci1, 31, 62, weak(11, 16), -4.0, Type::F32), // Few weak LLRs, at a high rate
            (Sci1, 95, 182, weak(17, 40), -7.1, Type::F32), // 16 bits must saturate the rest
        ],
    );
}

/// The strong part is noisy and a few LLRs too short, and a long list guesses the rest.
#[test]
fn a_weak_part_that_the_list_makes_good() {
    check_at(32, BOUNDS, &[(Sci1, 15, 44, weak(15, 17), -12.5, Type::F32)]);
}

/// The deeper the fade that it takes to lose a frame, the more uneven that frame is.
#[test]
#[ignore = "takes a minute"]
fn rayleigh_fading_at_one_error_in_1000() {
    check(
        BOUNDS,
        &[
            (Dci, 39, 108, Rayleigh(6), 12.0, Type::F32),
            (Dci, 39, 216, Rayleigh(2), 12.0, Type::F32),
            (Uci, 32, 108, Rayleigh(3), 9.0, Type::F32),
        ],
    );
}

/// A code at a rate of 0.8 or less, in that fading, where it loses about one frame in `rarity`.
fn draw_case(fading: Fading, list_size: usize, rarity: usize, random: &mut Random) -> Case {
    let channel = [Dci, Uci, Sci1, Sci2][random.random_range(0..4)];
    let a = random.random_range(12..=140);
    let g = 2 * ((a + 24) as f32 / 1.6 * random.random_range(0.0..2.2_f32).exp()).ceil() as usize;
    // SCI1 is DCI without an RNTI, and so without the neighbour guard.
    let code = Code::new(if channel == Dci { Sci1 } else { channel }, a, g).unwrap();
    let es_n0 = least_es_n0(-80.0..48.0, 0.25, |es_n0| {
        let wide = options!(list_size, precision: Precision::I16);
        Link::over(&code, fading.at(es_n0)).count_errors(&[wide], 20, 20 * rarity)[0] < 20
    });
    (channel, a, g, fading, es_n0, [Type::I8, Type::I16, Type::F32][random.random_range(0..3)])
}

/// The gain was tuned with the cases above in view.
#[test]
fn rayleigh_cases_drawn_at_random() {
    let random = &mut random();
    let draw = |_| draw_case(Rayleigh(random.random_range(2..=6)), 8, 30, random);
    check(BOUNDS, &(0..10).map(draw).collect::<Vec<_>>());
}

#[test]
fn partly_weak_cases_drawn_at_random() {
    let random = &mut random();
    let draw = |index: usize| {
        draw_case(weak(random.random_range(10..=90), [40, 60][index % 2]), 8, 30, random)
    };
    check(BOUNDS, &(0..14).map(draw).collect::<Vec<_>>());
}

#[test]
fn slightly_weaker_parts_drawn_at_random() {
    let random = &mut random();
    for list_size in [1, 2, 8] {
        let draw = |_| {
            let fading = weak(random.random_range(10..=90), random.random_range(10..=30));
            draw_case(fading, list_size, 100, random)
        };
        check_at(list_size, BOUNDS, &(0..4).map(draw).collect::<Vec<_>>());
    }
}
