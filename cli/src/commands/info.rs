//! `nrpolar info`: a code's sizes, and a map of its positions.

use std::io::Write;

use anyhow::Result;
use clap::Args;
use nrpolar::{Code, RateMatching, Role};

use crate::arguments::CodeArguments;
use crate::output::Output;

/// As in the paper's Figure 3.
const ROW_LENGTH: usize = 32;
const LEGEND: [(Role, char, &str); 5] = [
    (Role::Frozen, '.', "frozen"),
    (Role::Payload, '#', "payload"),
    (Role::Crc, 'C', "CRC"),
    (Role::ParityCheck, 'P', "parity check"),
    (Role::Padding, '0', "padding"),
];

#[derive(Args)]
pub struct Info {
    #[command(flatten)]
    code: CodeArguments,
}

impl Info {
    pub fn run(&self) -> Result<()> {
        let named = self.code.build()?;
        let code = &named.code;
        let roles: Vec<_> = code.roles().collect();
        let data_end = roles.iter().rposition(|&role| role == Role::Payload).unwrap_or(0);
        let distributed = roles[..data_end].iter().filter(|&&role| role == Role::Crc).count();

        writeln!(Output, "{named}")?;
        for (name, value) in [
            ("Payload bits, A", code.payload_bits().to_string()),
            ("Coded bits, G", code.coded_bits().to_string()),
            ("Code blocks, C", code.blocks().to_string()),
            ("Bits of a block, K", code.block_bits().to_string()),
            ("CRC bits", format!("{}, {distributed} before the last payload bit", code.crc_bits())),
            ("Parity-check bits", code.parity_check_bits().to_string()),
            ("Mother code, N", code.length().to_string()),
            ("Sent of a block, E", code.block_coded_bits().to_string()),
            ("Rate matching", rate_matching(code)),
        ] {
            writeln!(Output, "  {name:20}{value}")?;
        }

        writeln!(Output)?;
        for (index, row) in roles.chunks(ROW_LENGTH).enumerate() {
            let cells: String = row.iter().flat_map(|&role| [' ', symbol(role)]).collect();
            writeln!(Output, "{:5} {cells}", index * ROW_LENGTH)?;
        }
        let used = LEGEND.iter().filter(|(role, ..)| roles.contains(role));
        let legend: Vec<_> = used.map(|(_, symbol, name)| format!("{symbol} {name}")).collect();
        Ok(writeln!(Output, "\n       {}", legend.join("   "))?)
    }
}

fn symbol(role: Role) -> char {
    LEGEND.iter().find(|entry| entry.0 == role).map_or('?', |entry| entry.1)
}

fn rate_matching(code: &Code) -> String {
    let bits = code.length().abs_diff(code.block_coded_bits());
    match code.rate_matching() {
        _ if bits == 0 => "none".into(),
        RateMatching::Repetition => format!("repetition of {bits} bits"),
        RateMatching::Puncturing => format!("puncturing of {bits} bits"),
        RateMatching::Shortening => format!("shortening by {bits} bits"),
    }
}
