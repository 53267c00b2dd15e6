//! The `nrpolar` program: its commands and its exit statuses.

use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use nrpolar_cli::commands::{decode::Decode, encode::Encode, info::Info, simulate::Simulate};
use nrpolar_cli::output::{blame, tell};
use nrpolar_cli::paper::{self, study::Paper};

const NOT_DECODED: u8 = 1;
/// Also what clap exits with.
const BAD_INPUT: u8 = 2;
/// What a shell reports of a program that SIGPIPE ended.
const OUTPUT_CLOSED: u8 = 141;

/// Decodes, encodes and simulates the polar codes of 5G NR
#[derive(Parser)]
#[command(name = "nrpolar", version)]
enum Command {
    /// Decode a file of LLRs, frame by frame
    Decode(Decode),
    /// Encode payloads, as LLRs that decode reads or as coded bits
    Encode(Encode),
    /// Describe a code and draw its positions
    Info(Info),
    /// Measure block error rates over AWGN or fading, and false alarms on noise
    Simulate(Simulate),
    /// Reproduce "On List Decoding of 5G-NR Polar Codes" by Pillet, Bioglio and Condo
    Paper(Paper),
}

fn run() -> Result<ExitCode> {
    let command = match Command::try_parse() {
        Ok(command) => command,
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        // On its own, clap would report success for a help text that it could not write.
        Err(help) => return Ok(help.print().map(|()| ExitCode::SUCCESS).map_err(blame)?),
    };
    match command {
        Command::Decode(decode) => {
            if !decode.run()? {
                return Ok(NOT_DECODED.into());
            }
        }
        Command::Encode(encode) => encode.run()?,
        Command::Info(info) => info.run()?,
        Command::Simulate(simulate) => simulate.run()?,
        Command::Paper(paper) => paper::run(&paper)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) {
            return OUTPUT_CLOSED.into();
        }
        tell(format!("error: {error:#}"));
        BAD_INPUT.into()
    })
}
