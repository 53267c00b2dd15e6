//! The tables of `docs/strategy.md` that weigh one option against another.

use nrpolar::{Code, Options, Precision};

use super::{Link, operating_points, print_row};
use crate::support::{CK, CR, CS, Receiver};

/// Prints the error rate of the first of `rivals`, then each one's errors as a multiple of that.
fn print_relative_errors(name: &str, code: &Code, es_n0: f32, rivals: &[Options]) -> Vec<usize> {
    let mut link = Link::new(code, es_n0);
    let errors = link.errors_until(rivals, 2000);
    let rate = 100.0 * errors[0] as f64 / link.frames as f64;
    let ratios = errors[1..].iter().map(|&count| format!("{:.2}", count as f64 / errors[0] as f64));
    print_row(format!("{name} | {es_n0:.1} | {rate:.1}%"), ratios);
    errors
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn errors_by_list_size() {
    for (name, code, es_n0) in operating_points() {
        let rivals = [8, 1, 2, 4, 16, 32].map(|list_size| options!(list_size));
        let errors = print_relative_errors(name, &code, es_n0, &rivals);
        assert!(errors[1] > errors[2] && errors[2] > errors[3] && errors[3] > errors[0]);
    }
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn errors_by_strategy() {
    for (name, code, es_n0) in operating_points() {
        let rivals = [(CK, 24), (CR, 21), (CS, 21), (CS, 16), (CS, 0)]
            .map(|(strategy, check_bits)| options!(strategy, check_bits));
        let errors = print_relative_errors(name, &code, es_n0, &rivals);
        assert!(errors.iter().all(|&count| 100 * count <= 102 * errors[0]));
    }
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn frames_that_one_path_loses() {
    for (name, code, es_n0) in operating_points().into_iter().filter(|it| it.1.crc_bits() > 6) {
        let shares = [0.0, 2.0].map(|margin| {
            let (mut link, mut receiver) =
                (Link::new(&code, es_n0 + margin), Receiver::fastest(Precision::Auto));
            let mut failed = 0;
            while link.frames < 50_000 {
                let results =
                    receiver.decode_batch(&code, &options!(list_size: 1), &link.send().samples);
                failed += results.iter().filter(|got| !got.outcome.verdict.has_payload()).count();
            }
            100.0 * failed as f64 / link.frames as f64
        });
        print_row(name, shares.map(|share| format!("{share:.2}%")));
        assert!(shares.is_sorted_by(|weaker, stronger| weaker >= stronger));
    }
}

fn limited(list_size: usize, bits: i32) -> Options<'static> {
    options!(list_size, max_false_alarm: Some(0.5_f32.powi(bits)))
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn a_false_alarm_limit_on_the_long_crc() {
    for (name, code, es_n0) in operating_points().into_iter().filter(|it| it.1.crc_bits() == 24) {
        let steered = options!(limited(8, 21) => strategy: CS);
        let rivals = [options!(), steered, limited(32, 21), limited(32, 24)];
        let errors = print_relative_errors(name, &code, es_n0, &rivals);
        assert!(errors[1] < errors[0] && errors[2] < errors[0]);
    }
}

/// List size 1 is the other way to let noise pass only once in 2^(CRC bits).
#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn a_false_alarm_limit_on_uci() {
    const FRAMES: usize = 200_000;
    for (name, code, es_n0) in operating_points().into_iter().filter(|it| it.1.crc_bits() < 24) {
        let bits = code.crc_bits() as i32;
        let rivals = [options!(), options!(list_size: 1), limited(8, bits), limited(8, bits + 4)];
        for es_n0 in [es_n0, es_n0 + 2.0] {
            let errors = Link::new(&code, es_n0).count_errors(&rivals, usize::MAX, FRAMES);
            let rates = errors.iter().map(|&count| 100.0 * count as f64 / FRAMES as f64);
            print_row(format!("{name} | {es_n0:.1}"), rates.map(|rate| format!("{rate:.3}%")));
            assert!(errors[2] < errors[1]);
        }
    }
}
