//! What a decode reports.

/// Whether a frame held a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Decoded, and the CRC holds.
    Decoded,
    /// A payload was written, but every CRC bit steered the list and none was left to check it.
    Unchecked,
    /// No message: no path passed the CRC, the DCI is another user's, or the mismatch is above the
    /// limit. The payload is all zeros.
    CrcFailed,
    /// After rate recovery, a code block has fewer non-zero LLRs than payload bits. The payload is
    /// all zeros.
    NoSignal,
}

impl Verdict {
    /// Whether the payload buffer holds a message.
    pub fn has_payload(self) -> bool {
        matches!(self, Self::Decoded | Self::Unchecked)
    }
}

/// The result of decoding one frame. The default is that of silence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether the frame held a message.
    pub verdict: Verdict,
    /// The RNTI that matched; 0 outside DCI and without a payload.
    pub rnti: u16,
    /// The last block's CRC before masking, first bit highest; 0 without a payload.
    pub crc: u32,
    /// The CRC bit, counted from 1 in decoding order, by which every path in the list had failed;
    /// 0 if there was none.
    pub stop_crc_bit: u32,
    /// The share of the LLRs' total magnitude, after rate recovery, that disagrees with the decoded
    /// codeword: 0 is a perfect fit, at any input scale; 1 without a payload. It comes from the
    /// quantised LLRs, so its last digits are no promise.
    pub mismatch: f32,
}

impl Outcome {
    pub(super) const fn without_payload(verdict: Verdict, stop_crc_bit: u32) -> Self {
        Self { verdict, rnti: 0, crc: 0, stop_crc_bit, mismatch: 1.0 }
    }
}

impl Default for Outcome {
    fn default() -> Self {
        Self::without_payload(Verdict::NoSignal, 0)
    }
}
