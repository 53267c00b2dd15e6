//! A few frames, from the payloads through the channel to the counts.

use anyhow::Result;
use nrpolar::{BitLayout, Code, Decoder, Llr, Options, Outcome};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::counts::Counts;
use super::fading::Fading;
use super::noise::Awgn;

/// The channel at one SNR.
pub(super) struct Link {
    awgn: Awgn,
    fading: Option<Fading>,
    amplitude: f32,
}

impl Link {
    /// At a mean BPSK Es/N0 in dB. Minus infinity sends nothing.
    pub(super) fn new(es_n0: f64, fading: Option<Fading>) -> Self {
        let amplitude = (2.0 * libm::exp10(es_n0 / 10.0)).sqrt() as f32;
        Self { awgn: Awgn::new(es_n0), fading, amplitude }
    }
}

enum Llrs {
    Whole(Vec<i16>),
    /// Fading spreads them over more than 16 bits.
    Real(Vec<f32>),
}

/// Random payloads, and the LLRs that they arrived as.
pub(super) struct Chunk<'a> {
    code: &'a Code,
    payloads: Vec<u8>,
    is_sent: bool,
    llrs: Llrs,
}

impl<'a> Chunk<'a> {
    pub(super) fn new(code: &'a Code, link: &Link, frames: usize, seed: u64) -> Result<Self> {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut payloads = vec![0; frames * code.payload_bits()];
        random.fill_bytes(&mut payloads);
        payloads.iter_mut().for_each(|bit| *bit &= 1);
        let llrs = match link.fading {
            None => Llrs::Whole(send(code, &payloads, |bits, llrs| {
                link.awgn.transmit(bits, llrs, random)
            })?),
            Some(fading) => Llrs::Real(send(code, &payloads, |bits, llrs| {
                fading.transmit(link.amplitude, bits, llrs, random);
            })?),
        };
        Ok(Self { code, payloads, is_sent: link.amplitude > 0.0, llrs })
    }

    pub(super) fn decode(&self, decoder: &mut Decoder, options: &Options) -> Result<Counts> {
        match &self.llrs {
            Llrs::Whole(llrs) => self.count(decoder, *options, llrs),
            Llrs::Real(llrs) => self.count(decoder, *options, llrs),
        }
    }

    fn count(
        &self,
        decoder: &mut Decoder,
        mut options: Options,
        llrs: &[impl Llr],
    ) -> Result<Counts> {
        options.layout = BitLayout::Unpacked;
        let llrs: Vec<_> = llrs.chunks(self.code.coded_bits()).collect();
        let mut received = vec![0; self.payloads.len()];
        let mut received: Vec<_> = received.chunks_mut(self.code.payload_bits()).collect();
        let mut outcomes = vec![Outcome::default(); llrs.len()];
        decoder.decode_batch(self.code, &options, &llrs, &mut received, &mut outcomes)?;

        let mut counts = Counts::default();
        let payloads = self.payloads.chunks(self.code.payload_bits());
        for ((outcome, payload), received) in outcomes.iter().zip(payloads).zip(received) {
            counts.record(outcome, self.is_sent.then_some(payload), received);
        }
        Ok(counts)
    }
}

fn send<T: Clone + Default>(
    code: &Code,
    payloads: &[u8],
    mut transmit: impl FnMut(&[u8], &mut [T]),
) -> Result<Vec<T>> {
    let payloads = payloads.chunks(code.payload_bits());
    let mut llrs = vec![T::default(); payloads.len() * code.coded_bits()];
    let mut coded = vec![0; code.coded_bits()];
    for (payload, llrs) in payloads.zip(llrs.chunks_mut(coded.len())) {
        code.encode(0, BitLayout::Unpacked, payload, &mut coded)?;
        transmit(&coded, llrs);
    }
    Ok(llrs)
}
