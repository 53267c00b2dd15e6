//! The tables of `docs/strategy.md` that weigh one option against another.

use nrpolar::{Code, Options};

use super::{Link, operating_points, print_row};
use crate::support::{CK, CR, CS};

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
        let rivals = [8, 1, 2, 4, 16, 32].map(|list_size| options!(list_size, crc_only: true));
        let errors = print_relative_errors(name, &code, es_n0, &rivals);
        assert!(errors[1] > errors[2] && errors[2] > errors[3] && errors[3] > errors[0]);
    }
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn errors_by_strategy() {
    for (name, code, es_n0) in operating_points() {
        let rivals = [(CK, 24), (CR, 21), (CS, 21), (CS, 16), (CS, 0)]
            .map(|(strategy, check_bits)| options!(strategy, check_bits, crc_only: true));
        let errors = print_relative_errors(name, &code, es_n0, &rivals);
        assert!(errors.iter().all(|&count| 100 * count <= 102 * errors[0]));
    }
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn what_the_defaults_cost() {
    const FRAMES: usize = 200_000;
    for (name, code, es_n0) in operating_points() {
        let rivals =
            [options!(list_size: 1), options!(crc_only: true), options!(), options!(list_size: 32)];
        let errors = Link::new(&code, es_n0).count_errors(&rivals, usize::MAX, FRAMES);
        let rates =
            errors.iter().map(|&count| format!("{:.1}", 100.0 * count as f64 / FRAMES as f64));
        print_row(format!("{name} | {es_n0:.1}"), rates);
        assert!(errors[1] <= errors[2] && errors[2] < errors[0]);
    }
}
