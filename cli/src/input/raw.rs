//! Numbers in binary, and a guess at their type from their bytes.

use std::io::BufRead;

use anyhow::{Result, ensure};

use super::{Format, byte_order};

/// The magnitudes that LLRs have as floats. Random bytes mostly lie outside.
const FLOATS: std::ops::Range<f64> = 1e-9..1e9;
/// Fewer numbers than this can look like another type by chance, in a frame that is mostly zeros.
pub(super) const CONVINCING: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
}

/// A type of number.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub kind: Kind,
    pub bytes: usize,
    pub is_big_endian: bool,
}

impl Element {
    pub(super) const I8: Self = Self { kind: Kind::Signed, bytes: 1, is_big_endian: false };

    /// That of a raw format.
    pub(super) fn of(format: Format) -> Option<Self> {
        let (kind, bytes) = match format {
            Format::I8 => (Kind::Signed, 1),
            Format::I16 => (Kind::Signed, 2),
            Format::I32 => (Kind::Signed, 4),
            Format::F32 => (Kind::Float, 4),
            Format::F64 => (Kind::Float, 8),
            _ => return None,
        };
        Some(Self { kind, bytes, is_big_endian: false })
    }

    pub(super) fn value(self, bytes: &[u8]) -> f64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = match self.is_big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rfold(0, append),
        };
        let unused = 64 - 8 * self.bytes;
        match self.kind {
            Kind::Signed => ((bits << unused) as i64 >> unused) as f64,
            Kind::Unsigned => bits as f64,
            Kind::Float if self.bytes == 4 => f32::from_bits(bits as u32).into(),
            Kind::Float => f64::from_bits(bits),
        }
    }
}

/// Makes numbers of bytes that come in pieces of any length.
pub(super) struct Unpacker {
    element: Element,
    unfinished: Vec<u8>,
    pub total_bytes: usize,
    /// The length of a frame in bytes, for as long as the byte order has still to be checked.
    unchecked_frame_bytes: Option<usize>,
    /// The bytes of the current frame, kept for that check.
    frame: Vec<u8>,
    doubt: Option<String>,
}

impl Unpacker {
    /// For a file that states its byte order.
    pub(super) fn new(element: Element) -> Self {
        Self {
            element,
            unfinished: Vec::new(),
            total_bytes: 0,
            unchecked_frame_bytes: None,
            frame: Vec::new(),
            doubt: None,
        }
    }

    /// For a file that does not. The first frame that is not silent is checked before it is handed on.
    pub(super) fn checking_byte_order(element: Element, frame_length: usize) -> Self {
        Self { unchecked_frame_bytes: Some(frame_length * element.bytes), ..Self::new(element) }
    }

    pub(super) fn take(
        &mut self,
        bytes: &[u8],
        mut on_value: impl FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        self.total_bytes += bytes.len();
        let bytes = [&self.unfinished, bytes].concat();
        let numbers = bytes.chunks_exact(self.element.bytes);
        self.unfinished = numbers.remainder().to_vec();
        for number in numbers {
            self.check_byte_order(number)?;
            on_value(self.element.value(number))?;
        }
        Ok(())
    }

    fn check_byte_order(&mut self, number: &[u8]) -> Result<()> {
        let Some(frame_bytes) = self.unchecked_frame_bytes else { return Ok(()) };
        self.frame.extend(number);
        if self.frame.len() == frame_bytes {
            let frame = std::mem::take(&mut self.frame);
            self.doubt = byte_order::check(&frame, self.element)?;
            self.unchecked_frame_bytes.take_if(|_| frame.iter().any(|&byte| byte != 0));
        }
        Ok(())
    }

    /// Returns its doubt about the byte order, if it has one.
    pub(super) fn finish(self) -> Result<Option<String>> {
        let (total, bytes) = (self.total_bytes, self.element.bytes);
        ensure!(total % bytes == 0, "{total} bytes do not fill whole numbers of {bytes} bytes");
        Ok(self.doubt)
    }

    /// Takes all that `source` has, and finishes.
    pub(super) fn read(
        mut self,
        source: &mut dyn BufRead,
        mut on_value: impl FnMut(f64) -> Result<()>,
    ) -> Result<Option<String>> {
        while let bytes @ [_, ..] = source.fill_buf()? {
            self.take(bytes, &mut on_value)?;
            let count = bytes.len();
            source.consume(count);
        }
        self.finish()
    }
}

/// The raw format in which the first bytes of a file look like LLRs. Any bytes do as `i8`, so that is
/// never the guess.
pub(super) fn guess(head: &[u8]) -> Option<Format> {
    let all_within = |format, least: f64, most: f64| {
        let non_zero = non_zero(head, format);
        non_zero.len() >= 4
            && non_zero.iter().all(|value| (least..=most).contains(value))
            // Narrower numbers that are all 0, 1 or -1 can pass for wider ones by chance.
            && (least < 1.0 || non_zero.iter().any(|&value| value > 1.0))
    };
    // The top half of a double is itself a plausible float. The bottom half is zero or random.
    // Floats with every other one erased look the same, but most then make large doubles.
    let has_bottom_halves = || {
        let floats = magnitudes(head, Format::F32);
        let pairs = || floats.chunks_exact(2).filter(|pair| pair[1] != 0.0);
        2 * pairs().filter(|pair| FLOATS.contains(&pair[0])).count() < pairs().count()
    };
    match () {
        _ if all_within(Format::I32, 1.0, 32768.0) => Some(Format::I32),
        _ if all_within(Format::I16, 1.0, 128.0) => Some(Format::I16),
        _ if all_within(Format::F64, FLOATS.start, 1e5) && has_bottom_halves() => Some(Format::F64),
        _ => all_within(Format::F32, FLOATS.start, FLOATS.end).then_some(Format::F32),
    }
}

fn magnitudes(head: &[u8], format: Format) -> Vec<f64> {
    let element = Element::of(format).expect("the format is raw");
    head.chunks_exact(element.bytes).map(|bytes| element.value(bytes).abs()).collect()
}

fn non_zero(head: &[u8], format: Format) -> Vec<f64> {
    magnitudes(head, format).into_iter().filter(|&value| value != 0.0).collect()
}

pub(super) fn suggestion(format: Format) -> String {
    let name = format!("{format:?}").to_lowercase();
    format!("its bytes look like {name} numbers: try --format {name}")
}

/// Refuses bytes that are plainly of another format than `given`, and voices any lesser doubt.
pub(super) fn doubt(head: &[u8], given: Format) -> Result<Option<String>> {
    use Format::{F32, F64, I32};

    if head.iter().all(|byte| b"0123456789+-., \t\r\n".contains(byte)) {
        return Ok(Some("it was read as raw numbers, but begins like text".into()));
    }
    let Some(guess) = guess(head).filter(|&guess| guess != given) else { return Ok(None) };
    // Large integers can look like floats, and small ones like two narrower ones.
    let could_be_right = given == I32 || guess == F32 || (guess == F64 && given != F32);
    // So can floats of which many are zero.
    let could_be_sparse = || {
        let floats = non_zero(head, F32);
        guess == F64
            && floats.iter().all(|float| FLOATS.contains(float))
            && floats.len() > non_zero(head, F64).len()
    };
    let is_plain =
        !could_be_right && !could_be_sparse() && non_zero(head, guess).len() >= CONVINCING;
    ensure!(!is_plain, suggestion(guess));
    Ok(Some(suggestion(guess)))
}
