//! A CORESET's LLRs, the candidates in it, and a search that returns its hits by value.

use nrpolar::{Backend, CodeCache, Decoder, Llr, Options, PdcchCandidate, PdcchHit, descramble};

use super::bits::random_packed;
use super::receiver::backends;
use super::{Awgn, Message, RNTI, Random, dci};

pub const CCE_BITS: usize = 108;
pub const LEVELS: [u32; 5] = [1, 2, 4, 8, 16];

/// Every aligned candidate of every level.
pub fn every_candidate<'a, T: Llr>(
    coreset: &'a [T],
    c_init: Option<u32>,
    sizes: &'a [u16],
    rntis: &'a [u16],
) -> Vec<PdcchCandidate<'a, T>> {
    let of_level = |level: u32| {
        coreset.chunks_exact(CCE_BITS * level as usize).zip(0..).map(move |(llrs, index)| {
            let mut candidate = PdcchCandidate::new(level, index * level, llrs);
            (candidate.c_init, candidate.sizes, candidate.rntis) = (c_init, sizes, rntis);
            candidate
        })
    };
    LEVELS.into_iter().flat_map(of_level).collect()
}

pub struct Searcher {
    pub decoder: Decoder<'static>,
    pub cache: CodeCache,
}

impl Searcher {
    pub fn new(backend: Backend, codes: usize) -> Self {
        Self { decoder: Decoder::new(32, backend).unwrap(), cache: CodeCache::new(codes).unwrap() }
    }

    pub fn fastest() -> Self {
        Self::new(Backend::Auto, 32)
    }

    pub fn all() -> impl Iterator<Item = Self> {
        backends().map(|backend| Self::new(backend, 32))
    }

    pub fn search<T: Llr>(
        &mut self,
        options: &Options,
        candidates: &[PdcchCandidate<T>],
    ) -> Vec<PdcchHit> {
        let mut hits = vec![PdcchHit::default(); candidates.len()];
        let found =
            self.decoder.search_pdcch(&mut self.cache, options, candidates, &mut hits).unwrap();
        hits.truncate(found);
        hits
    }
}

/// A transmission, as it was sent or as a hit reports it.
#[derive(Clone, Debug, PartialEq)]
pub struct Transmission {
    pub level: u32,
    pub first_cce: u32,
    pub rnti: u16,
    pub payload_bits: usize,
    /// Packed.
    pub payload: Vec<u8>,
}

impl Transmission {
    pub fn of<T>(hit: &PdcchHit, candidates: &[PdcchCandidate<T>]) -> Self {
        let PdcchCandidate { level, first_cce, .. } = candidates[hit.candidate];
        let payload = hit.payload().to_vec();
        Self { level, first_cce, rnti: hit.outcome.rnti, payload_bits: hit.payload_bits, payload }
    }
}

/// A random DCI's payload, and one copy of it as [`copy_of`] gives that.
pub fn received(
    size: usize,
    level: u32,
    rnti: u16,
    c_init: u32,
    decibels: f32,
    random: &mut Random,
) -> (Vec<u8>, Vec<f32>) {
    let code = dci(size, CCE_BITS * level as usize);
    let message = Message::new(&code, rnti, random_packed(size, random));
    let llrs = copy_of(&message, c_init, decibels, random);
    (message.payload, llrs)
}

/// A DCI in white noise, scrambled, at so many `decibels` above the capacity of its rate.
pub fn copy_of(message: &Message, c_init: u32, decibels: f32, random: &mut Random) -> Vec<f32> {
    let rate = message.code.block_bits() as f32 / message.code.coded_bits() as f32;
    let mut llrs =
        message.noisy(Awgn::at(10.0 * ((4_f32.powf(rate) - 1.0) / 2.0).log10() + decibels), random);
    descramble(c_init, 0, &mut llrs).unwrap();
    llrs
}

/// A candidate for DCIs of 39 bits and [`RNTI`], at its CORESET, `c_init` and first CCE.
pub fn candidate_at<T: Llr>(
    (coreset, c_init, first_cce): (u32, u32, u32),
    llrs: &[T],
) -> PdcchCandidate<'_, T> {
    let mut candidate = PdcchCandidate::new((llrs.len() / CCE_BITS) as u32, first_cce, llrs);
    (candidate.coreset, candidate.c_init) = (coreset, Some(c_init));
    (candidate.sizes, candidate.rntis) = (&[39], &[RNTI]);
    candidate
}

/// Two linked candidates, in CORESETs 0 and 1 and with a `c_init` of 7 and 8.
pub fn pair_of<T: Llr>(copies: &[Vec<T>; 2]) -> [PdcchCandidate<'_, T>; 2] {
    let mut pair = [candidate_at((0, 7, 0), &copies[0]), candidate_at((1, 8, 0), &copies[1])];
    pair[1].repeats = Some(0);
    pair
}
