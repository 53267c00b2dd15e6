//! What a decode reports.

/// Whether a frame held a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Decoded, and the CRC holds.
    Decoded,
    /// A payload was written, but every CRC bit steered the list and none was left to check it.
    Unchecked,
    /// No message: no path passed the CRC, the DCI is another user's, or the codeword fits the LLRs
    /// worse than the limit allows. The payload is all zeros, and [`Outcome::refusal`] says which.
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

/// Why a frame's verdict is [`Verdict::CrcFailed`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refusal {
    /// No path passed the CRC.
    Crc,
    /// A DCI passed the CRC, but a codeword for another RNTI fits better.
    OtherRnti,
    /// A codeword passed the CRC, but noise would fit as well more often than the limit allows.
    FalseAlarm,
}

/// The result of decoding one frame. The default is that of silence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[must_use = "the payload is all zeros unless the verdict says that it holds a message"]
pub struct Outcome {
    /// Whether the frame held a message.
    pub verdict: Verdict,
    /// Why it did not, if the verdict is [`Verdict::CrcFailed`].
    pub refusal: Option<Refusal>,
    /// The RNTI that matched; 0 outside DCI and without a payload.
    pub rnti: u16,
    /// The last block's CRC before masking, first bit highest; 0 without a payload.
    pub crc: u32,
    /// The CRC bit, counted from 1 in decoding order, by which every path in the list had failed;
    /// 0 if there was none.
    pub stop_crc_bit: u32,
    /// The path metric of the paper's Algorithm 1: the sum of the magnitudes that disagree with the codeword,
    /// after rate recovery, over all blocks and in the caller's units; 0 without a payload. It is exact for
    /// integers whose repetitions add up within 16 bits. Other LLRs count as the library rounded or clipped them.
    pub metric: f32,
    /// The `metric` as a share of the sum of all those magnitudes: 0 is a perfect fit, at any input scale; 1
    /// without a payload.
    pub mismatch: f32,
    /// How many valid codewords noise would be expected to fit as well as this one fits, capped at 1.
    /// Noise is random signs on these very magnitudes, and the valid codewords are 2^(payload bits not
    /// known) for each RNTI watched. It says nothing of another user's DCI, which is not noise.
    ///
    /// 0 unless [`max_false_alarm`](crate::Options::max_false_alarm) is set. Then it is at least
    /// [`f32::MIN_POSITIVE`], and 1 without a payload. At or under a sixteenth of that limit, it may be
    /// only an upper bound. To compare such figures with each other, set the limit to 1.
    pub false_alarm: f32,
}

impl Default for Outcome {
    fn default() -> Self {
        let verdict = Verdict::NoSignal;
        Self {
            verdict,
            refusal: None,
            rnti: 0,
            crc: 0,
            stop_crc_bit: 0,
            metric: 0.0,
            mismatch: 1.0,
            false_alarm: 0.0,
        }
    }
}
