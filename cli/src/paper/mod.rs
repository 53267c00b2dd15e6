//! `nrpolar paper`: the tables and figures of Pillet, Bioglio and Condo, "On List Decoding of 5G-NR
//! Polar Codes".

mod early_stops;
mod error_rates;
mod message_lengths;
pub mod study;

use std::{fs, io::Write};

use anyhow::{Context, Result};

use crate::output::Output;
use study::Paper;

pub fn run(paper: &Paper) -> Result<()> {
    let cannot_write = || format!("cannot write to {}", paper.folder.display());
    fs::create_dir_all(&paper.folder).with_context(cannot_write)?;
    let mut tables = Vec::new();
    for reproduce in [early_stops::run, error_rates::run, message_lengths::run] {
        let table = reproduce(paper)?;
        writeln!(Output, "{table}")?;
        tables.push(table);
    }
    fs::write(paper.folder.join("tables.md"), tables.join("\n")).with_context(cannot_write)
}
