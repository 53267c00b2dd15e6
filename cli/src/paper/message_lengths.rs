//! Figure 9: the SNR that CK and CS need, against the length of the message.

use anyhow::{Context, Result};
use nrpolar::Strategy::{CheckAndKeep, CheckAndSelect};

use super::study::{CRC_BITS, Paper, SCALE, TARGET_RATE};
use super::study::{decibels, decoder, markdown_table, mother_code, sweep};
use crate::bound::least_es_n0;
use crate::chart::{COLOURS, Chart, Point, Series, Stroke};
use crate::statistics::crossing;

const LIST_SIZE: usize = 8;
const LENGTHS: [usize; 3] = [128, 256, 512];
const PAYLOAD_BITS: [usize; 8] = [12, 16, 20, 32, 48, 64, 100, 140];
/// With its CRC, a message fills at most this share of the codeword.
const MAX_CODE_RATE: f64 = 0.75;

pub(super) fn run(paper: &Paper) -> Result<String> {
    let log = paper.log("message-lengths")?;
    let (mut rows, mut series) = (Vec::new(), Vec::new());
    for (length, colour) in LENGTHS.into_iter().zip(COLOURS.into_iter().skip(1).step_by(2)) {
        let mut lines = [
            ("CK", Stroke::SolidWithCircles),
            ("CS", Stroke::DashedWithCrosses),
            ("Bound", Stroke::Dotted),
        ]
        .map(|(name, stroke)| Series {
            label: format!("{name}, E={length}"),
            colour,
            stroke,
            points: Vec::new(),
        });
        let fits = |bits: &usize| (bits + CRC_BITS) as f64 <= MAX_CODE_RATE * length as f64;
        for payload_bits in PAYLOAD_BITS.into_iter().filter(fits) {
            let code = mother_code(length, payload_bits + CRC_BITS)?;
            let bound = least_es_n0(length, payload_bits, TARGET_RATE);
            // One at a time: together, the better would run to the frame limit at each later SNR.
            let needed = |strategy| {
                let decoders = [decoder(strategy, LIST_SIZE)];
                let curves = sweep(&log, &paper.experiment(&code, &decoders), bound)?;
                crossing(&curves[0], TARGET_RATE).context("too few errors to read an SNR")
            };
            let (ck, cs) = (needed(CheckAndKeep)?, needed(CheckAndSelect)?);
            for (line, snr) in lines.iter_mut().zip([ck.value, cs.value, bound]) {
                line.points.push(Point::new(payload_bits as f64, snr));
            }
            let cells = [ck, cs, ck.minus(cs)].map(decibels).join(" | ");
            let with_crc = least_es_n0(length, payload_bits + CRC_BITS, TARGET_RATE);
            rows.push(format!("{length} | {payload_bits} | {cells} | {bound:.2} | {with_crc:.2}"));
        }
        series.extend(lines);
    }

    let subject = format!("for a block error rate of {TARGET_RATE}, L={LIST_SIZE}");
    let chart = Chart {
        title: format!("Figure 9: SNR {subject}"),
        x_label: "Payload bits, A".into(),
        y_label: format!("{} (dB)", SCALE.name()),
        is_logarithmic: false,
        series,
    };
    chart.save(&paper.figure_path(9))?;
    let title = format!("Figure 9: Es/N0 in dB {subject}");
    let header = "E | A | CK | CS | Gain of CS | Bound, A bits | Bound, A + 24 bits";
    Ok(markdown_table(&title, header, &rows))
}
