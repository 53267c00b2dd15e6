//! The tables of `docs/strategy.md` that weigh one option against another.

use nrpolar::{Code, Options, Precision};

use super::false_alarms::Noise;
use super::{Link, print_row};
use crate::support::{CK, CR, CS, Receiver, bch, dci, uci};

/// Codes at an Es/N0 where the defaults lose about 1% of the frames.
fn operating_points() -> [(&'static str, Code, f32); 7] {
    [
        ("BCH", bch(), -10.9),
        ("DCI (12,108)", dci(12, 108), -3.4),
        ("DCI (39,108)", dci(39, 108), 0.0),
        ("DCI (39,432)", dci(39, 432), -7.3),
        ("DCI (128,432)", dci(128, 432), -3.0),
        ("UCI (12,64)", uci(12, 64), -4.0),
        ("UCI (32,108)", uci(32, 108), -2.3),
    ]
}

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
        let rivals = [(CK, 24), (CR, 21), (CS, 21), (CR, 16), (CS, 16), (CR, 0), (CS, 0)]
            .map(|(strategy, check_bits)| options!(strategy, check_bits));
        let errors = print_relative_errors(name, &code, es_n0, &rivals);
        assert!(errors.iter().all(|&count| 100 * count <= 102 * errors[0]));
    }
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn frames_that_adaptive_sends_on_to_the_list() {
    for (name, code, es_n0) in operating_points().into_iter().filter(|it| it.1.crc_bits() > 6) {
        let shares = [0.0, 1.0, 2.0, 3.0].map(|margin| {
            let (mut link, mut receiver) =
                (Link::new(&code, es_n0 + margin), Receiver::fastest(Precision::Auto));
            let mut failed = 0;
            while link.frames < 100_000 {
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

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn mismatch_limits() {
    for (name, code, es_n0) in operating_points() {
        // With 8 checking bits, enough noise passes to be measured.
        let options =
            if code.crc_bits() == 24 { options!(strategy: CS, check_bits: 8) } else { options!() };
        let (passes, _) = Noise::new().passes(&code, &options, 20_000, usize::MAX);
        let mut of_noise: Vec<f32> = passes.iter().map(|outcome| outcome.mismatch).collect();

        let (mut link, mut receiver) =
            (Link::new(&code, es_n0), Receiver::fastest(Precision::Auto));
        let mut of_messages = Vec::new();
        while link.frames < 100_000 {
            let batch = link.send();
            let results = receiver.decode_batch(&code, &options!(), &batch.samples);
            let good = results.iter().zip(&batch.messages).filter(|(got, sent)| got.is(sent));
            of_messages.extend(good.map(|(got, _)| got.outcome.mismatch));
        }

        let quantile = |values: &mut Vec<f32>, share: f64| {
            let rank = (share * values.len() as f64) as usize;
            *values.select_nth_unstable_by(rank, f32::total_cmp).1
        };
        let medians = [quantile(&mut of_messages, 0.5), quantile(&mut of_noise, 0.5)];
        let limit = (1000.0 * quantile(&mut of_messages, 0.999)).ceil() / 1000.0;
        let left = of_noise.iter().filter(|&&mismatch| mismatch <= limit).count();
        let left = format!("{:.2}%", 100.0 * left as f64 / of_noise.len() as f64);
        print_row(
            name,
            [medians[0], medians[1], limit]
                .map(|value| format!("{value:.3}"))
                .into_iter()
                .chain([left]),
        );
        assert!(medians[0] < medians[1]);
    }
}

#[test]
#[ignore = "prints a table of docs/strategy.md"]
fn thefts_from_a_neighbour() {
    for (name, code, es_n0) in
        operating_points().into_iter().filter(|point| point.0.starts_with("DCI"))
    {
        let shares = [0.0, 2.0, 4.0, 6.0, 10.0]
            .map(|margin| 100.0 * Link::new(&code, es_n0 + margin).most_stolen(20_000));
        print_row(name, shares.map(|share| format!("{share:.2}%")));
        assert!(shares[4] <= shares[0]);
    }
}
