//! The binary-input AWGN channel, sampled directly as quantised LLRs.
//!
//! A Gaussian sampler would take longer than the decoder. The decoder takes integers anyway, so this
//! draws them from their exact distribution, nearly always by one look-up of 16 random bits.

use rand::{Rng, RngCore};

use crate::statistics::gaussian_tail;

/// The noise's standard deviation, in steps of the LLRs. Rounding this finely costs 0.0004 dB.
pub const DEVIATION: f64 = 32.0;
/// Eight standard deviations.
const MAX_OFFSET: i16 = 256;
const CELLS: f64 = 65536.0;

/// The channel at one SNR.
pub struct Awgn {
    /// The whole number nearest to the mean LLR of a zero.
    centre: i16,
    /// Each offset from the centre, in as many whole cells as its probability fills.
    cells: Vec<i8>,
    /// The running sum of the probability that the cells leave out, the far tails included.
    remainders: Vec<f64>,
}

impl Awgn {
    /// The channel at a BPSK Es/N0 in dB, of at most 50.
    pub fn new(es_n0: f64) -> Self {
        let mean = DEVIATION * (2.0 * libm::exp10(es_n0 / 10.0)).sqrt();
        let centre = mean.round() as i16;
        let above = |llr: i16| gaussian_tail((f64::from(llr) - 0.5 - mean) / DEVIATION);
        let (mut cells, mut remainders, mut remainder) = (Vec::new(), Vec::new(), 0.0);
        for offset in -MAX_OFFSET..=MAX_OFFSET {
            let mut share = (above(centre + offset) - above(centre + offset + 1)) * CELLS;
            if let Ok(offset) = i8::try_from(offset) {
                cells.extend(std::iter::repeat_n(offset, share as usize));
                share = share.fract();
            }
            remainder += share;
            remainders.push(remainder);
        }
        Self { centre, cells, remainders }
    }

    /// Sends `bits`, one a byte, and writes what the receiver makes of them.
    pub fn transmit(&self, bits: &[u8], llrs: &mut [i16], random: &mut impl RngCore) {
        let (fours, rest) = llrs.as_chunks_mut::<4>();
        for four in fours {
            self.draw_offsets(four, random);
        }
        self.draw_offsets(rest, random);
        // The channel is symmetric, so a one is a zero with the sign turned.
        for (llr, &bit) in llrs.iter_mut().zip(bits) {
            let of_zero = llr.wrapping_add(self.centre);
            *llr = if bit == 0 { of_zero } else { of_zero.wrapping_neg() };
        }
    }

    /// Up to four, from one random number.
    #[inline(always)]
    fn draw_offsets(&self, offsets: &mut [i16], random: &mut impl RngCore) {
        let mut draws = random.next_u64();
        for offset in offsets {
            *offset = match self.cells.get(usize::from(draws as u16)) {
                Some(&offset) => offset.into(),
                None => self.remainder_at(random.random()),
            };
            draws >>= 16;
        }
    }

    #[cold]
    fn remainder_at(&self, quantile: f64) -> i16 {
        let target = quantile * self.remainders[self.remainders.len() - 1];
        self.remainders.partition_point(|&sum| sum < target) as i16 - MAX_OFFSET
    }
}
