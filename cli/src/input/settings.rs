//! The flags that say how to read a file of LLRs.

use clap::{Args, ValueEnum, value_parser};

/// The most values that are ever held. A frame a column needs that, since no frame is whole until the
/// last row, and so does a variable of a MAT-file.
pub const MAX_TABLE_VALUES: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Format {
    /// Numbers as text
    Text,
    /// Bytes in hex, with or without offsets
    HexDump,
    /// A NumPy array
    Npy,
    /// An archive of NumPy arrays
    Npz,
    /// A MAT-file of version 5
    Mat,
    I8,
    I16,
    I32,
    #[value(aliases = ["fc32", "cf32"])]
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Order {
    /// Row after row, whatever their length, without waiting for the table's end
    Rows,
    /// A frame a column
    Columns,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Input")]
pub struct Settings {
    /// The kind of file; i8 to f64 are raw numbers [default: by an extension such as .i16, or a signature; else text]
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,
    /// Raw numbers have their highest byte first
    #[arg(long)]
    pub big_endian: bool,
    /// How frames lie in a table [default: by its shape]
    #[arg(long, ignore_case = true)]
    pub order: Option<Order>,
    /// Which columns of a text table to read: names, numbers from 1, or ranges such as 2-109
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub column: Vec<String>,
    /// Which named array to read, or which label of a log [default: the one that fits]
    #[arg(long, value_name = "NAME", alias = "variable")]
    pub array: Option<String>,
    /// The file holds bits, 0 and 1
    #[arg(long)]
    pub hard_bits: bool,
    /// The file holds LLRs of this many bits as unsigned numbers, such as 236 for -20 at 8 bits
    #[arg(long, value_name = "BITS", conflicts_with = "hard_bits", value_parser = value_parser!(u32).range(2..=32))]
    pub unsigned: Option<u32>,
}

impl Settings {
    /// The LLR that a number of the file stands for, if it can stand for one.
    #[inline(always)]
    pub(super) fn llr(&self, value: f64) -> Option<f64> {
        if self.hard_bits {
            return (value == 0.0 || value == 1.0).then_some(1.0 - 2.0 * value);
        }
        let Some(modulus) = self.unsigned.map(|bits| (1_u64 << bits) as f64) else {
            return Some(value);
        };
        let signed = if 2.0 * value < modulus { value } else { value - modulus };
        ((0.0..modulus).contains(&value) && value.fract() == 0.0).then_some(signed)
    }
}
