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
mod dci;
mod hit;
mod merit;
mod overlaps;
mod scan;
mod sizes;

pub use candidate::PdcchCandidate;
pub(crate) use candidate::{CCE_BITS, Candidate, Candidates, Class, check_level};
pub use hit::PdcchHit;
pub(crate) use overlaps::keep_the_best;

use super::handle::Decoder;
use super::input::Llr;
use super::options::{Options, Rnti};
use crate::cache::Codes;
use crate::{CodeCache, Error};
use scan::Scan;

impl Decoder<'_> {
    /// Descrambles each candidate, tries its sizes for its own RNTIs, and gives each transmission once.
    /// Returns how many `hits` it filled, in the order of their candidates. It needs as many entries as
    /// there are candidates, and may use them all while it works.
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
    /// assert_eq!((found, hits[0].payload_bits, hits[0].outcome.rnti), (1, 39, 0x4601));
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
        self.check_search(options)?;
        candidates.iter().try_for_each(|candidate| candidate.erased().check(options))?;
        if hits.len() < candidates.len() {
            return Err(Error::BatchLengths);
        }
        let mut found = 0;
        let next: Candidates = &|from, class, room| {
            let is_due = |(_, each): &(usize, &PdcchCandidate<T>)| {
                Class::of(each.level, each.rntis.len()) == class
            };
            let (index, candidate) = (from..).zip(&candidates[from..]).find(is_due)?;
            *room = candidate.erased();
            Some(index)
        };
        self.scan_pdcch(&mut cache.codes, options, next, &mut |hit| {
            hits[found] = *hit;
            found += 1;
        });
        Ok(keep_the_best(&mut hits[..found]))
    }

    /// All that can refuse the options of a search.
    pub(crate) fn check_search(&self, options: &Options) -> Result<(), Error> {
        options.check_for_any_code(self.max_list_size())?;
        if options.recovered || options.known.is_some() { Err(Error::SearchOption) } else { Ok(()) }
    }

    /// Gives `keep` each candidate's hit, in no order, for [`keep_the_best`]. The candidates and the options
    /// have been checked.
    pub(crate) fn scan_pdcch(
        &mut self,
        codes: &mut Codes,
        options: &Options,
        candidates: Candidates,
        keep: &mut dyn FnMut(&PdcchHit),
    ) {
        let (scheduler, spare) = self.scheduler();
        let mut scan = Scan::new(scheduler, codes, options, keep);
        for level in [1, 2, 4] {
            scan.run(candidates, Class { level, takes_any_rnti: false }, spare);
            if options.rnti == Rnti::Recover {
                scan.run(candidates, Class { level, takes_any_rnti: true }, spare);
            }
        }
    }
}
