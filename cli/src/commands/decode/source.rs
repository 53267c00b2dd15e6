//! The flags that say where the LLRs are, and how to read them.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::input::{Format, Meaning, OnFrame, Order, Settings, read_file, read_frames};

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(super) struct Source {
    /// LLRs of any scale, positive for bit 0; - is standard input
    #[arg(default_value = "-", help_heading = None)]
    file: PathBuf,
    /// The kind of file [default: raw if named like a raw format, such as .i16; else by content]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// How frames lie in a table [default: by its shape]
    #[arg(long, ignore_case = true)]
    order: Option<Order>,
    /// Which of a file's named arrays to read [default: the one that fits]
    #[arg(long, value_name = "NAME", alias = "variable")]
    array: Option<String>,
    /// The file holds bits, 0 and 1
    #[arg(long)]
    hard_bits: bool,
    /// The file holds LLRs of this many bits as unsigned numbers, such as 236 for -20
    #[arg(long, value_name = "BITS", conflicts_with = "hard_bits",
        value_parser = PossibleValuesParser::new(["8", "16", "32"]).try_map(|bits| bits.parse::<u32>()))]
    unsigned: Option<u32>,
}

impl Source {
    pub(super) fn name(&self) -> String {
        if self.is_piped() { "standard input".into() } else { self.file.display().to_string() }
    }

    /// As [`read_frames`]. An error names the file, unless it is one of `on_frame`.
    pub(super) fn read(&self, frame_length: usize, on_frame: OnFrame) -> Result<Vec<String>> {
        let settings = Settings {
            frame_length,
            format: self.format.or_else(|| Format::of_name(&self.file)),
            order: self.order,
            array: self.array.as_deref(),
            meaning: match self.unsigned {
                Some(bits) => Meaning::Unsigned(bits),
                None if self.hard_bits => Meaning::HardBits,
                None => Meaning::Llrs,
            },
        };
        let mut is_to_blame = true;
        let on_frame = &mut |frame: &[f32]| on_frame(frame).inspect_err(|_| is_to_blame = false);
        let result = if self.is_piped() {
            read_frames(io::stdin().lock(), settings, on_frame)
        } else {
            let file =
                File::open(&self.file).with_context(|| format!("cannot open {}", self.name()))?;
            read_file(&file, settings, on_frame)
        };
        if is_to_blame { result.context(self.name()) } else { result }
    }

    fn is_piped(&self) -> bool {
        self.file == Path::new("-")
    }
}
