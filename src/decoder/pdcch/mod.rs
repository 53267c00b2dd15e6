//! A slot's blind search of the PDCCH: from scrambled candidates to each transmission, once.
//!
//! ```text
//! check every candidate                                                    candidate.rs
//! for the candidates of one mother code's length, a few at a time:         scan.rs
//!     descramble them, and decode them at each size, sharing the rows
//!     where one passes, choose among its sizes                             sizes.rs
//!     and measure how well that DCI explains its CCEs                      merit.rs
//! of the hits on overlapping CCEs, keep the best                           overlaps.rs
//! ```

mod candidate;
mod claim;
mod dci;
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
use scan::Scan;

impl Decoder<'_> {
    /// Descrambles each candidate, tries its sizes for its own RNTIs, and gives each transmission once.
    /// Returns how many `hits` it filled, in the order of their candidates. It needs as many entries as
    /// there are candidates, and sets all that it does not fill to the default.
    ///
    /// A candidate gives at most one hit. Hits on overlapping CCEs with the same `c_init` are one
    /// transmission, and only the best explanation is kept. A hit is also refused if another of its
    /// candidate's sizes holds a clearly better codeword for any RNTI.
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
    /// [`Error::NoRnti`], [`Error::SearchOption`], [`Error::BatchLengths`] for too few `hits`, or one that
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
        (0..candidates.count()).try_for_each(|index| candidates.get(index).check(options))?;

        let ((scheduler, spare), claims) = (self.scheduler(), &mut Claims { hits, count: 0 });
        let mut scan = Scan::new(scheduler, codes, options);
        for level in [1, 2, 4] {
            scan.run(candidates, Class { level, takes_any_rnti: false }, spare, claims);
            if options.rnti == Rnti::Recover {
                scan.run(candidates, Class { level, takes_any_rnti: true }, spare, claims);
            }
        }
        let found = overlaps::keep_the_best(claims);
        (0..found).for_each(|at| claims.finish(at, options.layout));
        Ok(found)
    }
}
