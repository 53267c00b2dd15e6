//! A few frames, from random payloads through the channel to each decoder's counts.

use anyhow::Result;
use nrpolar::{BitLayout, Code, Decoder, Llr, Options, Outcome};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::{counts::Counts, fading::Fading, noise::Awgn};

/// A code, its channel at one SNR, and the decoders that all see the same frames.
pub(super) struct Link<'a> {
    pub code: &'a Code,
    pub decoders: &'a [Options<'static>],
    pub awgn: Awgn,
    pub fading: Option<Fading>,
    /// Of a sent symbol, in standard deviations of the noise. 0 sends nothing.
    pub amplitude: f32,
}

impl Link<'_> {
    pub fn count(&self, decoder: &mut Decoder, frames: u64, seed: u64) -> Result<Vec<Counts>> {
        let (code, random) = (self.code, &mut Random::seed_from_u64(seed));
        let mut sent = vec![0; frames as usize * code.payload_bits()];
        random.fill_bytes(&mut sent);
        sent.iter_mut().for_each(|bit| *bit &= 1);
        match self.fading {
            None => self.send(decoder, &sent, |bits, llrs| self.awgn.transmit(bits, llrs, random)),
            // Fading spreads the LLRs over more than 16 bits, so they are floats.
            Some(fading) => self.send(decoder, &sent, |bits, llrs| {
                fading.transmit(self.amplitude, bits, llrs, random);
            }),
        }
    }

    fn send<T: Llr + Default>(
        &self,
        decoder: &mut Decoder,
        sent: &[u8],
        mut transmit: impl FnMut(&[u8], &mut [T]),
    ) -> Result<Vec<Counts>> {
        let (code, payloads) = (self.code, sent.chunks(self.code.payload_bits()));
        let mut llrs = vec![T::default(); payloads.len() * code.coded_bits()];
        let mut coded = vec![0; code.coded_bits()];
        for (payload, llrs) in payloads.clone().zip(llrs.chunks_mut(coded.len())) {
            code.encode(0, BitLayout::Unpacked, payload, &mut coded)?;
            transmit(&coded, llrs);
        }

        let llrs: Vec<_> = llrs.chunks(coded.len()).collect();
        let mut received = vec![0; sent.len()];
        let mut received: Vec<_> = received.chunks_mut(code.payload_bits()).collect();
        let mut outcomes = vec![Outcome::default(); llrs.len()];
        let mut all_counts = vec![Counts::default(); self.decoders.len()];
        for (mut options, counts) in self.decoders.iter().copied().zip(&mut all_counts) {
            options.layout = BitLayout::Unpacked;
            decoder.decode_batch(code, &options, &llrs, &mut received, &mut outcomes)?;
            for ((outcome, sent), got) in outcomes.iter().zip(payloads.clone()).zip(&received) {
                counts.record(outcome, (self.amplitude > 0.0).then_some(sent), got);
            }
        }
        Ok(all_counts)
    }
}
