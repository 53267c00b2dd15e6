//! The results of Pillet, Bioglio and Condo, "On List Decoding of 5G-NR Polar Codes".

use std::cmp::Ordering;

use nrpolar::{Code, Options, Precision};

use super::{Link, print_row};
use crate::reference::{Chain, ReferenceDecoder};
use crate::support::{CK, CR, CS, Receiver};

/// A share then has a standard deviation of about half a point.
const ENOUGH_FAILURES: usize = 10_000;

fn textbook() -> Options<'static> {
    options!(crc_only: true)
}

fn papers_ck() -> Options<'static> {
    options!(textbook() => strategy: CK, ck_current_bit: true)
}

fn papers_cr() -> Options<'static> {
    options!(textbook() => strategy: CR, check_bits: 0)
}

/// Of the frames that fail, the percentage that stop at a CRC bit. Small shares need fewer frames.
fn early_terminations(code: &Code, es_n0: f32, options: &Options, scale: f32) -> f64 {
    let (mut link, mut receiver) = (Link::new(code, es_n0), Receiver::fastest(options.precision));
    let (mut failures, mut stops) = (0, 0);
    loop {
        let mut batch = link.send();
        batch.samples.iter_mut().flatten().for_each(|llr| *llr *= scale);
        let results = receiver.decode_batch(code, options, &batch.samples);
        failures += batch.errors(&results);
        stops += results.iter().filter(|received| received.outcome.stop_crc_bit > 0).count();
        let share = stops as f64 / failures as f64;
        if failures as f64 >= (4.0 * share * (1.0 - share) * ENOUGH_FAILURES as f64).max(500.0) {
            return 100.0 * share;
        }
    }
}

/// The paper gives no SNR for its tables. These are the ones at which they come out.
fn check_table((n, k): (usize, usize), es_n0: f32, ck: [f64; 5], cr: [f64; 5]) {
    let code = Code::mother(n, k - 24, 24).unwrap();
    for (name, options, scale, published) in [
        ("CK", papers_ck(), 1.0, ck),
        ("CR", papers_cr(), 1.0, cr),
        // The 16-bit gain is a power of two, so the input's scale decides how soon a metric saturates.
        ("CR at another scale", papers_cr(), 1.4, cr),
    ] {
        let measured = [2, 4, 8, 16, 32].map(|list_size| {
            early_terminations(&code, es_n0, &options!(options => list_size), scale)
        });
        let pairs = measured.into_iter().zip(published);
        let cells = pairs.clone().map(|(ours, theirs)| format!("{ours:.1} ({theirs:.1})"));
        print_row(format!("PC({n},{k}), {es_n0} dB, {name}"), cells);
        assert!(pairs.into_iter().all(|(ours, theirs)| (ours - theirs).abs() <= 5.0));
    }
}

#[test]
fn table_ii() {
    check_table((512, 56), -9.5, [99.65, 78.91, 14.64, 0.72, 0.0], [65.69, 19.4, 2.28, 0.13, 0.0]);
}

/// The table calls this code (512, 156), and the text PC(512,164).
#[test]
fn table_iii_at_length_512() {
    check_table(
        (512, 164),
        -4.25,
        [99.87, 81.35, 18.75, 2.02, 0.8],
        [80.17, 44.06, 14.98, 2.95, 0.87],
    );
}

#[test]
fn table_iii_at_length_256() {
    check_table(
        (256, 152),
        -0.75,
        [99.87, 79.66, 14.88, 0.71, 0.24],
        [83.4, 45.99, 11.13, 2.09, 0.25],
    );
}

#[test]
fn cr_and_cs_are_ahead_of_ck() {
    let code = Code::mother(512, 32, 24).unwrap();
    let rivals = [
        textbook(),
        papers_cr(),
        options!(textbook() => strategy: CS, check_bits: 0),
        options!(textbook() => strategy: CR),
        options!(textbook() => strategy: CS),
    ];
    let errors = Link::new(&code, -9.0).errors_until(&rivals, 1000);
    print_row("CK; CR and CS with check_bits 0; with 21", &errors);
    assert!(errors[1..].iter().all(|&steered| 100 * steered < 95 * errors[0]));
}

#[test]
fn remembering_failures_stops_sooner_and_decodes_the_same_frames() {
    let code = Code::mother(512, 32, 24).unwrap();
    let errors = Link::new(&code, -9.5).errors_until(&[textbook(), papers_ck()], 1000);
    assert_eq!(errors[0], errors[1]);
    assert!(early_terminations(&code, -9.5, &textbook(), 1.0) > 99.0);
}

/// Rounding reorders paths whose metrics nearly tie, so not every frame can agree. A count that was
/// off by one would leave almost none.
#[test]
fn frame_by_frame_the_kernel_stops_where_algorithm_1_does() {
    let (code, chain) = (Code::mother(128, 40, 24).unwrap(), Chain::mother(128, 40, 24));
    let mut receiver = Receiver::fastest(Precision::I16);
    let rules = [
        papers_ck(),
        papers_cr(),
        textbook(),
        options!(textbook() => strategy: CR),
        options!(textbook() => strategy: CS),
    ];
    for (rule, list_size) in rules.into_iter().flat_map(|rule| [(rule, 1), (rule, 4)]) {
        let options = options!(rule => list_size);
        let (mut link, reference) =
            (Link::new(&code, -3.0), ReferenceDecoder::new(&chain, options));
        let (mut earlier, mut same, mut later) = (0, 0, 0);
        while earlier + same + later < 1000 {
            for llrs in link.send().samples {
                let stop = receiver.decode(&code, &options, &llrs).outcome.stop_crc_bit;
                match reference.decode(&llrs) {
                    Err(crc_bit) if stop > 0 && crc_bit > 0 => match stop.cmp(&crc_bit) {
                        Ordering::Less => earlier += 1,
                        Ordering::Equal => same += 1,
                        Ordering::Greater => later += 1,
                    },
                    _ => {}
                }
            }
            assert!(link.frames < 100_000, "too few stops: {options:?}");
        }
        let Options { strategy, check_bits, ck_current_bit, .. } = options;
        let name =
            format!("{strategy:?} {check_bits} {ck_current_bit} {list_size}: earlier, same, later");
        print_row(name, [earlier, same, later]);
        assert!(same > earlier + later);
    }
}
