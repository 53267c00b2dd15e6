//! Tables II and III and Figure 6: how many of the failed frames stop early, and where.

use anyhow::Result;
use nrpolar::Options;
use nrpolar::Strategy::{CheckAndKeep, CheckAndRemove};

use super::study::{Paper, decoder, markdown_table, mother_code};
use crate::chart::{Chart, Point, Series};
use crate::simulation::counts::Counts;

const LIST_SIZES: [usize; 5] = [2, 4, 8, 16, 32];
/// Larger lists stop too rarely to show in Figure 6.
const MAX_DRAWN_LIST_SIZE: usize = 8;
/// A share of the errors needs more of them than their rate does.
const EXTRA_EFFORT: u64 = 10;

struct Case {
    length: usize,
    block_bits: usize,
    /// The paper names no SNR; this is one at which its figures come out.
    es_n0: f64,
    /// The paper's percentages for CK and for CR.
    published: [[f64; LIST_SIZES.len()]; 2],
}

const PBCH: Case = Case {
    length: 512,
    block_bits: 56,
    es_n0: -9.5,
    published: [[99.65, 78.91, 14.64, 0.72, 0.00], [65.69, 19.40, 2.28, 0.13, 0.00]],
};
const PDCCH: [Case; 2] = [
    Case {
        length: 512,
        block_bits: 164,
        es_n0: -4.25,
        published: [[99.87, 81.35, 18.75, 2.02, 0.80], [80.17, 44.06, 14.98, 2.95, 0.87]],
    },
    Case {
        length: 256,
        block_bits: 152,
        es_n0: -0.75,
        published: [[99.87, 79.66, 14.88, 0.71, 0.24], [83.40, 45.99, 11.13, 2.09, 0.25]],
    },
];

/// The paper's CK, its CR, and the library's default CK.
fn decoders(list_size: usize) -> [Options<'static>; 3] {
    let with_memory = decoder(CheckAndKeep, list_size);
    let mut current_bit = with_memory;
    current_bit.ck_current_bit = true;
    [current_bit, decoder(CheckAndRemove, list_size), with_memory]
}

pub(super) fn run(paper: &Paper) -> Result<String> {
    let log = paper.log("early-stops")?;
    let measure = |case: &Case| -> Result<(String, Vec<Vec<Counts>>)> {
        let code = mother_code(case.length, case.block_bits)?;
        let mut points = Vec::new();
        for decoders in LIST_SIZES.map(decoders) {
            let mut experiment = paper.experiment(&code, &decoders);
            experiment.effort.errors *= EXTRA_EFFORT;
            points.push(log.measure(&experiment, case.es_n0)?);
        }
        Ok((format!("{code} at {} dB", case.es_n0), points))
    };

    let (name, points) = measure(&PBCH)?;
    figure_6(&name, &points).save(&paper.figure_path(6))?;
    let mut tables = vec![table("II", &name, &PBCH, &points)];
    for case in &PDCCH {
        let (name, points) = measure(case)?;
        tables.push(table("III", &name, case, &points));
    }
    Ok(tables.join("\n"))
}

fn table(number: &str, name: &str, case: &Case, points: &[Vec<Counts>]) -> String {
    let row = |label: &str, percentages: [f64; LIST_SIZES.len()]| {
        format!("{label} | {}", percentages.map(|percent| format!("{percent:.2}")).join(" | "))
    };
    let measured = |decoder: usize| {
        std::array::from_fn(|list| {
            let counts = &points[list][decoder];
            counts.percent_of_errors(counts.early_stops())
        })
    };
    let rows = [
        row("CK, paper", case.published[0]),
        row("CK, measured", measured(0)),
        row("CR, paper", case.published[1]),
        row("CR, measured", measured(1)),
        row("CK with memory, measured", measured(2)),
    ];
    let lists = LIST_SIZES.map(|list_size| format!("L={list_size}")).join(" | ");
    let header = format!("Early stops, % of errors | {lists}");
    markdown_table(&format!("Table {number}: {name}"), &header, &rows)
}

fn figure_6(name: &str, points: &[Vec<Counts>]) -> Chart {
    let mut series = Vec::new();
    let lists = LIST_SIZES.into_iter().take_while(|&size| size <= MAX_DRAWN_LIST_SIZE);
    for (list_size, point) in lists.zip(points) {
        for (options, counts) in decoders(list_size).iter().zip(point).take(2) {
            let shares = (1..)
                .zip(counts.stops)
                .map(|(bit, stops)| Point::new(f64::from(bit), counts.percent_of_errors(stops)));
            series.push(Series::of_decoder(options, shares.collect()));
        }
    }
    Chart {
        title: format!("Figure 6: early stops of {name}"),
        x_label: "CRC bit, in decoding order".into(),
        y_label: "Early stops (% of block errors)".into(),
        is_logarithmic: false,
        series,
    }
}
