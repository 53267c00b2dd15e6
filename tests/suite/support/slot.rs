//! A CORESET's LLRs, the candidates in it, and a search that returns its hits by value.

use nrpolar::{Backend, CodeCache, Decoder, Llr, Options, PdcchCandidate, PdcchHit};

use super::receiver::backends;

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
        let payload = hit.payload[..hit.payload_bits.div_ceil(8)].to_vec();
        Self { level, first_cce, rnti: hit.outcome.rnti, payload_bits: hit.payload_bits, payload }
    }
}
