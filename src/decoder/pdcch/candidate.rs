//! A place where a DCI may be, and what to look for there.

use crate::Error;
use crate::decoder::input::{Llr, Llrs};
use crate::decoder::options::{Options, Rnti};
use crate::scrambling::check_c_init;

/// The coded bits of a control channel element, or CCE (TS 38.211, 7.3.2.2).
pub(crate) const CCE_BITS: usize = 108;

/// A PDCCH candidate. Start from [`PdcchCandidate::new`], and set its sizes and RNTIs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PdcchCandidate<'a, T> {
    /// The aggregation level: 1, 2, 4, 8 or 16.
    pub level: u32,
    /// The number of its first CCE in its CORESET.
    pub first_cce: u32,
    /// 108 for each CCE.
    pub llrs: &'a [T],
    /// A label of your own for one CORESET at one monitoring occasion. Only candidates with the same
    /// label can overlap, so give each occasion its own. Default: 0.
    pub coreset: u32,
    /// That of TS 38.211, 7.3.2.3. Default: none, for LLRs that are descrambled already.
    pub c_init: Option<u32>,
    /// The payload bits to try. A size that this level cannot carry is passed over.
    pub sizes: &'a [u16],
    /// Whose DCI to accept. With none, it takes any under [`Rnti::Recover`], and is otherwise an error.
    pub rntis: &'a [u16],
    /// The index of an earlier candidate of the call that carries the same DCI (TS 38.213, 10.1). The two have
    /// the same level, sizes and RNTIs, and neither is in another link. Default: none.
    pub repeats: Option<usize>,
}

impl<'a, T: Llr> PdcchCandidate<'a, T> {
    /// A candidate that has no size and no RNTI yet.
    pub fn new(level: u32, first_cce: u32, llrs: &'a [T]) -> Self {
        Self {
            level,
            first_cce,
            llrs,
            coreset: 0,
            c_init: None,
            sizes: &[],
            rntis: &[],
            repeats: None,
        }
    }
}

impl<'c, T: Llr> Candidates<'c> for &[PdcchCandidate<'c, T>] {
    fn count(&self) -> usize {
        self.len()
    }

    fn class(&self, index: usize) -> Class {
        Class::of(self[index].level, self[index].rntis.len(), self[index].repeats.is_some())
    }

    fn repeats(&self, index: usize) -> Option<usize> {
        self[index].repeats
    }

    fn read(&self, index: usize, room: &mut Candidate<'c>) {
        let PdcchCandidate { level, first_cce, llrs, coreset, c_init, sizes, rntis, .. } =
            self[index];
        *room = Candidate { level, first_cce, llrs: T::erase(llrs), coreset, c_init, sizes, rntis };
    }
}

/// A [`PdcchCandidate`] of any type of LLR, so that the search is compiled once.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    pub level: u32,
    pub first_cce: u32,
    pub llrs: Llrs<'a>,
    pub coreset: u32,
    pub c_init: Option<u32>,
    pub sizes: &'a [u16],
    pub rntis: &'a [u16],
}

/// Only the candidates of one class can share a row.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Class {
    /// 1, 2 or 4. Levels 8 and 16 have the mother code of level 4.
    pub(super) level: u32,
    /// Under CR and CS, fewer CRC bits steer for a candidate that takes any RNTI.
    pub(super) takes_any_rnti: bool,
    /// Whether it is the second of a linked pair, and so stands for the pair.
    pub(super) is_repeat: bool,
}

impl Class {
    #[inline(always)]
    pub(crate) fn of(level: u32, rnti_count: usize, is_repeat: bool) -> Self {
        Self { level: level.min(4), takes_any_rnti: rnti_count == 0, is_repeat }
    }
}

/// The search has no memory for each candidate, so it follows the links for a window of so many at a time.
type Window = u128;
pub(super) const WINDOW: usize = Window::BITS as usize;

/// The caller's array of candidates, whether Rust's or C's.
pub(crate) trait Candidates<'c> {
    fn count(&self) -> usize;
    fn class(&self, index: usize) -> Class;
    fn repeats(&self, index: usize) -> Option<usize>;
    /// Writes the candidate where the search will read it, since copying one that was just written stalls the CPU.
    fn read(&self, index: usize, room: &mut Candidate<'c>);

    #[inline(never)]
    fn get(&self, index: usize) -> Candidate<'c> {
        let mut candidate = Candidate::NONE;
        self.read(index, &mut candidate);
        candidate
    }

    fn next_of(&self, class: Class, from: usize) -> Option<usize> {
        (from..self.count()).find(|&index| self.class(index) == class)
    }

    /// A bit for each candidate of this `window` that a later one repeats, or an error if two repeat one.
    fn repeated_in(&self, window: usize) -> Result<Window, Error> {
        let mut repeated: Window = 0;
        for first in (window * WINDOW..self.count()).filter_map(|index| self.repeats(index)) {
            let bit = Window::from(first / WINDOW == window) << (first % WINDOW);
            if repeated & bit != 0 {
                return Err(Error::Link);
            }
            repeated |= bit;
        }
        Ok(repeated)
    }

    /// Checks every candidate, and says whether any two are linked.
    fn check(&self, options: &Options) -> Result<bool, Error> {
        let mut has_links = false;
        for index in 0..self.count() {
            let mut candidate = Candidate::NONE;
            self.read(index, &mut candidate);
            candidate.check(options)?;
            let Some(first) = self.repeats(index) else { continue };
            if first >= index
                || self.repeats(first).is_some()
                || !self.get(first).seeks_as(&candidate)
            {
                return Err(Error::Link);
            }
            has_links = true;
        }
        if has_links {
            (0..self.count().div_ceil(WINDOW))
                .try_for_each(|window| self.repeated_in(window).map(drop))?;
        }
        Ok(has_links)
    }
}

pub(crate) fn check_level(level: u32) -> Result<(), Error> {
    if level.is_power_of_two() && level <= 16 { Ok(()) } else { Err(Error::AggregationLevel) }
}

impl Candidate<'_> {
    pub(super) const NONE: Self = Self {
        level: 0,
        first_cce: 0,
        llrs: Llrs::I8(&[]),
        coreset: 0,
        c_init: None,
        sizes: &[],
        rntis: &[],
    };

    /// Whether the two have the same level, and the same sizes and RNTIs in any order.
    fn seeks_as(&self, other: &Self) -> bool {
        let is_within = |some: &[u16], all: &[u16]| some.iter().all(|each| all.contains(each));
        let are_same =
            |(one, other)| one == other || is_within(one, other) && is_within(other, one);
        self.level == other.level
            && [(self.sizes, other.sizes), (self.rntis, other.rntis)].into_iter().all(are_same)
    }

    #[inline(always)]
    fn check(&self, options: &Options) -> Result<(), Error> {
        check_level(self.level)?;
        if self.llrs.len() != CCE_BITS * self.level as usize {
            return Err(Error::LlrCount);
        }
        self.c_init.map_or(Ok(()), check_c_init)?;
        if self.sizes.is_empty() || self.sizes.contains(&0) {
            return Err(Error::NoSize);
        }
        if self.rntis.is_empty() && options.rnti != Rnti::Recover {
            return Err(Error::NoRnti);
        }
        Ok(())
    }
}
