//! The 8-bit kernel forks for no flip that lands far behind the best path. A rare frame might need one,
//! so this counts far down the curve, beside the two searches that take no shortcut.

use nrpolar::{Code, Precision};

use super::propagation::Fading::{Flat, Rayleigh};
use super::propagation::{Demapper, Propagation};
use super::{Link, print_row};
use crate::support::{Received, Receiver, dci, uci};

/// The errors of the 8-bit kernel as a multiple of the full list's, once that has made 100, in no more
/// than one frame in `rarity`. Those of `I16` are printed beside them: they differ by the rounding too.
fn cost_of_the_shortcut(
    name: &str,
    code: &Code,
    propagation: Propagation,
    unweighted: bool,
    rarity: usize,
) -> f64 {
    let (mut link, options) = (Link::over(code, propagation), options!(unweighted, crc_only: true));
    let [mut narrow, mut wide] = [Precision::I8, Precision::I16].map(Receiver::fastest);
    let (mut errors, mut wide_errors, mut list_errors) = (0, 0, 0);
    while list_errors < 100 && link.frames < 3_000_000 {
        let batch = link.send();
        let results = narrow.decode_batch(code, &options, &batch.samples);
        let wide_results = wide.decode_batch(code, &options, &batch.samples);
        errors += batch.errors(&results);
        wide_errors += batch.errors(&wide_results);
        // The full list is slow, so it is credited with every frame that both others decode.
        for (at, sent) in batch.messages.iter().enumerate() {
            if !(results[at].is(sent) && wide_results[at].is(sent)) {
                let list = narrow.decode_list(code, &options, &batch.samples[at]);
                let is_valid = |codeword: &&Received| codeword.outcome.stop_crc_bit == 0;
                list_errors += usize::from(
                    !list.iter().find(is_valid).is_some_and(|codeword| codeword.is(sent)),
                );
            }
        }
    }
    let llrs = match (propagation.demapper, unweighted) {
        (Demapper::Weighted, _) => "True",
        (Demapper::ZeroForcing, false) => "Zero forcing",
        (Demapper::ZeroForcing, true) => "Zero forcing, `UNWEIGHTED`",
    };
    let Propagation { fading, es_n0, .. } = propagation;
    let name = format!("{name} | {fading} | {llrs} | {es_n0}");
    print_row(name, [link.frames, errors, list_errors, wide_errors]);
    assert!(link.frames > rarity * list_errors, "that is not far enough down the curve");
    errors as f64 / list_errors as f64
}

/// On these the right path falls furthest behind before it recovers.
#[test]
fn the_longest_codes_lose_no_more_than_short_ones() {
    let costs = [("UCI (256,864)", uci(256, 864), -3.4), ("UCI (500,1024)", uci(500, 1024), -1.0)]
        .map(|(name, code, es_n0)| cost_of_the_shortcut(name, &code, Flat.at(es_n0), false, 500));
    assert!(costs.iter().all(|&cost| cost <= 1.05), "{costs:.2?}");
}

#[test]
#[ignore = "takes minutes"]
fn down_to_one_error_in_10_000() {
    let mother = Code::mother(512, 32, 24).unwrap();
    let costs = [
        ("PC(512,56)", mother, Flat.at(-7.4), false),
        ("DCI (39,108)", dci(39, 108), Flat.at(1.2), false),
        ("UCI (32,108)", uci(32, 108), Flat.at(-0.8), false),
        ("UCI (170,512)", uci(170, 512), Flat.at(-2.3), false),
        ("UCI (256,864)", uci(256, 864), Flat.at(-3.0), false),
        ("DCI (39,216)", dci(39, 216), Rayleigh(6).at(8.0), false),
        ("DCI (39,216)", dci(39, 216), Rayleigh(18).at(34.0).zero_forcing(), false),
        ("DCI (39,216)", dci(39, 216), Rayleigh(18).at(5.0).zero_forcing(), true),
    ]
    .map(|(name, code, propagation, unweighted)| {
        cost_of_the_shortcut(name, &code, propagation, unweighted, 5000)
    });
    assert!(costs.iter().all(|&cost| cost <= 1.1), "{costs:.2?}");
}
