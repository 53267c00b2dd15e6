//! Figures 5, 7 and 8: block error rates, and the gains of CR and CS over CK.

use anyhow::{Context, Result};
use nrpolar::Strategy::{CheckAndKeep, CheckAndRemove, CheckAndSelect};
use plotters::style::BLACK;

use super::study::{Paper, SCALE, TARGET_RATE};
use super::study::{decibels, decoder, markdown_table, mother_code, sweep};
use crate::bound::least_es_n0;
use crate::chart::{Chart, Point, Series, Stroke};
use crate::statistics::crossing;

/// The number of each figure, and the N and K of its code.
const FIGURES: [(u32, usize, usize); 3] = [(5, 512, 56), (7, 512, 164), (8, 256, 152)];
const LIST_SIZES: [usize; 3] = [2, 8, 32];

pub(super) fn run(paper: &Paper) -> Result<String> {
    let log = paper.log("error-rates")?;
    let mut rows = Vec::new();
    for (figure, length, block_bits) in FIGURES {
        let code = mother_code(length, block_bits)?;
        let bound = |rate| least_es_n0(length, code.code.payload_bits(), rate);
        let mut series = Vec::new();
        for list_size in LIST_SIZES {
            let decoders = [CheckAndKeep, CheckAndRemove, CheckAndSelect]
                .map(|strategy| decoder(strategy, list_size));
            let curves = sweep(&log, &paper.experiment(&code, &decoders), bound(0.01))?;
            let drawn = decoders.iter().zip(&curves);
            series.extend(drawn.map(|(options, curve)| Series::of_error_rates(options, curve)));

            let needed = |index: usize| {
                crossing(&curves[index], TARGET_RATE).context("too few errors to read a gain")
            };
            let (ck, cr, cs) = (needed(0)?, needed(1)?, needed(2)?);
            let cells = [ck, ck.minus(cr), ck.minus(cs)].map(decibels).join(" | ");
            rows.push(format!("{code} | {list_size} | {cells} | {:.2}", bound(TARGET_RATE)));
        }

        let rates = (4..=15).map(|quarter_decades| 10_f64.powf(f64::from(-quarter_decades) / 4.0));
        series.push(Series {
            label: "Meta-converse".into(),
            colour: BLACK,
            stroke: Stroke::Dotted,
            points: rates.map(|rate| Point::new(bound(rate), rate)).collect(),
        });
        let title = format!("Figure {figure}: {code}");
        Chart::of_error_rates(title, SCALE.name(), series).save(&paper.figure_path(figure))?;
    }
    let title = format!("Figures 5, 7 and 8: Es/N0 in dB for a block error rate of {TARGET_RATE}");
    Ok(markdown_table(&title, "Code | L | CK | Gain of CR | Gain of CS | Bound", &rows))
}
