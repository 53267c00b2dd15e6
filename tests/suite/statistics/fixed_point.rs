//! What fixed point and the node shortcuts cost in white noise.

use nrpolar::Channel::{Bch, Dci, Uci};
use nrpolar::Options;

use super::comparison::{Comparison, Input, Ratios};
use super::propagation::Fading::Flat;
use crate::support::{CR, CS};

const BOUNDS: Ratios = Ratios { i8: 1.15, i16: 1.05 };

#[track_caller]
fn check(comparison: &Comparison, options: Options, input: Input) {
    let initials =
        format!("{:?}", options.strategy).replace(|c: char| c.is_lowercase() || c == 'A', "");
    let remark = format!("{initials}, {} | {input}", options.list_size);
    let ratios = comparison.measure(options, input, &remark);
    assert!(ratios.are_within(BOUNDS), "{ratios:?}");
}

#[test]
fn the_papers_pbch_code_at_a_small_and_a_large_scale() {
    let comparison = Comparison::of_mother_code(512, 56, Flat.at(-9.0));
    check(&comparison, options!(), Input::I8(2.0));
    check(&comparison, options!(), Input::I16(3000.0));
}

#[test]
fn bch_under_cr_and_cs() {
    let comparison = Comparison::of(Bch, 32, 864, Flat.at(-11.5));
    check(&comparison, options!(strategy: CR), Input::F32(1e-6));
    check(&comparison, options!(strategy: CS, check_bits: 0), Input::F32(1e6));
}

#[test]
fn a_low_rate_does_not_saturate() {
    let comparison = Comparison::of(Dci, 12, 864, Flat.at(-13.5));
    for amplitude in [3.0, 100.0] {
        check(&comparison, options!(), Input::I8(amplitude));
    }
}

#[test]
fn node_shortcuts_cost_nothing_at_a_high_rate() {
    check(&Comparison::of(Dci, 140, 216, Flat.at(1.5)), options!(), Input::I8(20.0));
    check(&Comparison::of(Dci, 140, 216, Flat.at(1.0)), options!(list_size: 32), Input::I8(20.0));
}

#[test]
fn every_short_list() {
    for (list_size, es_n0) in [(1, 1.0), (2, 0.5), (4, 0.0)] {
        check(
            &Comparison::of(Dci, 39, 108, Flat.at(es_n0)),
            options!(list_size),
            Input::I16(100.0),
        );
    }
}

#[test]
fn uci_with_parity_checks_and_with_the_longest_code() {
    check(&Comparison::of(Uci, 12, 54, Flat.at(-4.0)), options!(), Input::I8(20.0));
    check(
        &Comparison::of(Uci, 64, 216, Flat.at(-3.5)),
        options!(list_size: 16),
        Input::I16(1000.0),
    );
    check(&Comparison::of(Uci, 256, 864, Flat.at(-4.3)), options!(), Input::F32(1.0));
}
