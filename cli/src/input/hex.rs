//! Bytes in hex, as `xxd`, `hexdump -C`, `od -tx1`, a debugger or a logger prints them.

use anyhow::{Context, Result, ensure};

use super::{frames::Frames, lines::Lines, message::quoted};

/// A dump's signature is an offset of zero, and then bytes. The `head` may end in the middle of one.
pub(super) fn has_signature(head: &[u8]) -> bool {
    let text = String::from_utf8_lossy(head);
    let (line, _) = text.split_once(['\r', '\n']).or(text.rsplit_once(' ')).unwrap_or_default();
    let line = line.trim().trim_start_matches("0x");
    line.starts_with("0000") && bytes_of(line).is_some_and(|bytes| bytes.len() > 1)
}

pub(super) fn read(mut lines: Lines, frames: &mut Frames) -> Result<()> {
    frames.note = Some("each byte was read as an LLR; for wider ones see xxd -r and --format");
    let mut has_gaps = false;
    while let Some((line, text, _)) = lines.next()? {
        let text = text.trim().trim_start_matches("0x");
        ensure!(text != "*", "line {line}: * stands for lines left out; dump them with -v");
        // Without gaps, a line is bytes as `xxd -p` prints them, or the offset that ends a dump.
        has_gaps |= text.contains(' ');
        let bytes = hex::decode(text).ok().filter(|_| !has_gaps).or_else(|| bytes_of(text));
        for byte in bytes.with_context(|| format!("line {line}: {} is not hex", quoted(text)))? {
            let is_signed = frames.settings.unsigned.is_none();
            frames.push(if is_signed { (byte as i8).into() } else { byte.into() }, Some(line))?;
        }
    }
    Ok(())
}

fn bytes_of(line: &str) -> Option<Vec<u8>> {
    const MIDDLE: usize = "00 11 22 33 44 55 66 77".len();
    let (first, rest) = line.split_once(' ').map_or((line, ""), |(one, rest)| (one, rest.trim()));
    let is_hex = u64::from_str_radix(first.trim_end_matches(':'), 16).is_ok();
    // The column of characters follows the first wide gap, not counting one after the eighth byte.
    let gap = rest.match_indices("  ").find(|&(at, _)| at != MIDDLE || rest.as_bytes()[2] != b' ');
    let cells = match is_hex && first.len() > 2 {
        true => gap.map_or(rest, |(at, _)| &rest[..at]),
        false => line.rsplit([':', '=', '[', '{']).next()?,
    };
    // `xxd` groups bytes in their order. Without its colon, a group could be a reversed word.
    let cells = cells.split([' ', ',', ';', ']', '}']).map(|cell| cell.trim_start_matches("0x"));
    let bytes = |cell| hex::decode(cell).ok().filter(|all| all.len() < 2 || first.ends_with(':'));
    Some(cells.map(bytes).collect::<Option<Vec<_>>>()?.concat())
}
