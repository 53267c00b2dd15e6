//! A slot's blind search of the PDCCH: from scrambled candidates to each transmission, once.
//!
//! ```text
//! check every candidate                                                    candidate.rs
//! for the candidates of one mother code's length, a few at a time:         scan.rs
//!     descramble them, and add up each linked pair                         hand.rs
//!     decode them at each size, sharing the rows
//!     where one passes, choose among its sizes                             sizes.rs
//!     measure how well that DCI explains its CCEs                          merit.rs
//!     and claim those CCEs for it                                          claim.rs
//! of the claims to overlapping CCEs, keep the best                         overlaps.rs
//! ```

mod candidate;
mod claim;
mod dci;
mod hand;
mod hit;
mod merit;
mod overlaps;
mod scan;
mod sizes;

pub use candidate::PdcchCandidate;
pub(crate) use candidate::{CCE_BITS, Candidate, Candidates, Class, check_level};
pub(crate) use hit::Hits;
pub use hit::PdcchHit;

use super::handle::Decoder;
use super::input::Llr;
use super::options::{Options, Rnti};
use crate::cache::Codes;
use crate::{CodeCache, Error};
use claim::Claims;
use overlaps::Overlaps;
use scan::Scan;

impl Decoder<'_> {
    /// Descrambles each candidate, tries its sizes for its own RNTIs, and gives each transmission once.
    /// Returns how many `hits` it filled, in the order of their candidates. It needs as many entries as
    /// there are candidates, and sets all that it does not fill to the default.
    ///
    /// A candidate gives at most one hit. It gives none if another of its sizes holds a clearly better codeword
    /// for any RNTI, unless [`Options::crc_only`] is set. A [linked pair](PdcchCandidate::repeats) gives at most
    /// one too: from the sum of its LLRs, which share one scale, or failing that from either copy.
    ///
    /// Hits on overlapping CCEs with the same `coreset` and `c_init` are one transmission, and the best
    /// explanation is kept. Two are both kept, and marked ambiguous, only if a DCI of level 16 fills just its
    /// first 8 CCEs, or if they fit well and come from different LLRs, as when two CORESETs have one label.
    /// Neither the hits nor their flags depend on the candidates' order.
    ///
    /// Of the options' `rnti`, only [`Rnti::Recover`] matters: it lets a candidate without RNTIs take any.
    /// A cache of any size works. Nothing is allocated.
    ///
    /// ```
    /// use nrpolar::{Backend, BitLayout, Channel, CodeCache, Decoder, Options, PdcchCandidate, PdcchHit};
    ///
    /// let (mut cache, mut coded) = (CodeCache::new(8)?, [0; 216]);
    /// cache.get(Channel::Dci, 39, 216)?.encode(0x4601, BitLayout::Unpacked, &[1; 39], &mut coded)?;
    /// let mut llrs = coded.map(|bit| if bit == 0 { 20_i8 } else { -20 });
    /// nrpolar::descramble(500, 0, &mut llrs)?; // Scrambling is the same operation.
    ///
    /// let mut candidate = PdcchCandidate::new(2, 0, &llrs);
    /// (candidate.c_init, candidate.sizes, candidate.rntis) = (Some(500), &[39, 46], &[0x4601]);
    /// let (mut decoder, mut hits) = (Decoder::new(8, Backend::Auto)?, [PdcchHit::default()]);
    /// let found = decoder.search_pdcch(&mut cache, &Options::default(), &[candidate], &mut hits)?;
    /// assert_eq!((found, hits[0].outcome.rnti), (1, 0x4601));
    /// assert_eq!(hits[0].payload(), [0xFF, 0xFF, 0xFF, 0xFF, 0xFE]);
    /// # Ok::<(), nrpolar::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::AggregationLevel`], [`Error::LlrCount`], [`Error::CInit`], [`Error::NoSize`],
    /// [`Error::NoRnti`], [`Error::Link`], [`Error::SearchOption`], [`Error::BatchLengths`] for too few `hits`, or one that
    /// names a field of `options`.
    pub fn search_pdcch<T: Llr>(
        &mut self,
        cache: &mut CodeCache<impl Sized>,
        options: &Options,
        candidates: &[PdcchCandidate<T>],
        hits: &mut [PdcchHit],
    ) -> Result<usize, Error> {
        if hits.len() < candidates.len() {
            return Err(Error::BatchLengths);
        }
        let found = self.search(&mut cache.codes, options, &candidates, &mut &mut *hits)?;
        hits[..found].iter_mut().for_each(|hit| hit.layout = options.layout);
        // A caller who overlooks `found` must not read an earlier slot's DCI, or one that was dropped.
        hits[found..].fill(PdcchHit::default());
        Ok(found)
    }

    /// The search of both interfaces. It gives the number of `hits`.
    pub(crate) fn search(
        &mut self,
        codes: &mut Codes,
        options: &Options,
        candidates: &dyn Candidates,
        hits: &mut dyn Hits,
    ) -> Result<usize, Error> {
        options.check_for_any_code(self.max_list_size())?;
        if options.recovered || options.known.is_some() {
            return Err(Error::SearchOption);
        }
        let has_links = candidates.check(options)?;

        let ((scheduler, spare), claims) = (self.scheduler(), &mut Claims { hits, count: 0 });
        let mut scan = Scan::new(scheduler, codes, options, candidates);
        for is_repeat in [false, true].into_iter().filter(|&is_repeat| has_links || !is_repeat) {
            for takes_any_rnti in
                [false, true].into_iter().filter(|&any| options.rnti == Rnti::Recover || !any)
            {
                for level in [1, 2, 4] {
                    scan.run(Class { level, takes_any_rnti, is_repeat }, has_links, spare, claims);
                }
            }
        }
        let found = Overlaps { claims, candidates }.keep_the_best();
        (0..found).for_each(|at| claims.finish(at, options.layout));
        Ok(found)
    }
}
