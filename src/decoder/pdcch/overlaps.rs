//! Keeps one hit for each transmission.
//!
//! ```text
//! of the claims of one DCI to one site, keep that of the DCI's own level
//! for each run of claims that overlap, from the best claim down:
//!     drop it if a better one that is kept has any of its CCEs, unless the two are unrelated
//! a DCI is a hit if none of its claims was dropped
//! ```
//!
//! Every choice goes by what the claims and their candidates hold. Only between twins does the index decide.

use core::cmp::{Ordering, Reverse};
use core::ops::Range;

use super::candidate::{CCE_BITS, Candidates};
use super::claim::{Claim, Claims, SUM, Site};
use super::merit::CLEAR_LEAD;
use crate::decoder::input::Llrs;

/// Two candidates have the same LLRs if at most one sign in this many differs, as it may if each has a channel
/// estimate of its own. Unrelated LLRs differ in half of their signs.
const SIGNS_FOR_A_DIFFERENCE: usize = 8;
/// A claim is held against only the best so many on its CCEs, which bounds the time if thousands have one label.
const MOST_RIVALS: usize = 16;

pub(super) struct Overlaps<'o, 'h, 'c> {
    pub claims: &'o mut Claims<'h>,
    pub candidates: &'o dyn Candidates<'c>,
}

impl Overlaps<'_, '_, '_> {
    /// Moves a claim of each hit to the front, in the order of their candidates, and gives their number.
    pub(super) fn keep_the_best(mut self) -> usize {
        let (count, candidates) = (self.claims.count, self.candidates);
        self.claims.sort(0..count, &|a, b| {
            let key = |claim: &Claim| (claim.site, claim.contents, Reverse(rank(claim)));
            key(a).cmp(&key(b)).then_with(|| by_rarity(candidates, a, b))
        });
        let mut start = 0;
        while start < count {
            let (end, dcis) = self.drop_duplicates(start);
            if dcis > 1 {
                self.drop_the_worse(start..end);
            }
            start = end;
        }

        // A dropped claim comes before its pair's other.
        self.claims.sort(0..count, &|a, b| (a.first, b.flags).cmp(&(b.first, a.flags)));
        let (mut found, mut before) = (0, None::<Claim>);
        for at in 0..count {
            let claim = self.claims.get(at);
            match before.replace(claim).filter(|before| before.first == claim.first) {
                Some(other) if !other.has(Claim::DROPPED) => {
                    self.claims.mark(found - 1, claim.flags)
                }
                None if !claim.has(Claim::DROPPED) => {
                    self.claims.hits.exchange(found, at);
                    found += 1;
                }
                _ => {}
            }
        }
        found
    }

    /// Goes through the claims from `start` on whose candidates overlap. Gives their end, and how many are left.
    fn drop_duplicates(&mut self, start: usize) -> (usize, usize) {
        let (mut kept_at, mut kept) = (start, self.claims.get(start));
        let (mut reach, mut left) = (cces_of(&kept, kept.level).end, 1);
        for at in start + 1..self.claims.count {
            let claim = self.claims.get(at);
            let (site, cces) = (claim.site, cces_of(&claim, claim.level));
            if (site.coreset, site.c_init) != (kept.site.coreset, kept.site.c_init)
                || cces.start >= reach
            {
                return (at, left);
            }
            if (site, claim.contents) != (kept.site, kept.contents) || claim.first == kept.first {
                (kept_at, kept, left, reach) = (at, claim, left + 1, reach.max(cces.end));
                continue;
            }
            // Doubts about the size or the RNTI count only if they come from as many LLRs.
            let doubts = if rank(&claim) == rank(&kept) { Claim::AMBIGUOUS } else { 0 };
            self.claims.mark(kept_at, claim.flags & (doubts | Claim::DOUBTFUL_LEVEL));
            self.claims.mark(at, Claim::DROPPED);
        }
        (self.claims.count, left)
    }

    #[cold]
    fn drop_the_worse(&mut self, run: Range<usize>) {
        let candidates = self.candidates;
        self.claims.sort(run.clone(), &|a, b| {
            b.has(Claim::FITS_WELL)
                .cmp(&a.has(Claim::FITS_WELL))
                .then_with(|| by_rarity(candidates, a, b))
        });
        let mut kept = run.start..run.start;
        for at in run {
            if !self.claims.get(at).has(Claim::DROPPED) && self.stands(at, kept.clone()) {
                self.claims.hits.exchange(kept.end, at);
                kept.end += 1;
            }
        }
    }

    /// Holds the claim `at` against the better ones that are `kept`, and marks it and them.
    fn stands(&mut self, at: usize, kept: Range<usize>) -> bool {
        let (claim, mut rivals, mut count) = (self.claims.get(at), [0; MOST_RIVALS], 0);
        for rival_at in kept {
            let rival = self.claims.get(rival_at);
            let shared = |own: u8, others: u8| {
                let (own, others) = (cces_of(&claim, own), cces_of(&rival, others));
                own.start.max(others.start)..own.end.min(others.end)
            };
            if rival.first == claim.first || shared(claim.level, rival.level).is_empty() {
                continue;
            }
            let contested = shared(claim.cces, rival.cces);
            if !contested.is_empty() && !self.are_unrelated([&claim, &rival], contested) {
                let is_clear = (rival.rarity - claim.rarity).abs() > CLEAR_LEAD;
                self.claims.mark(rival_at, if is_clear { 0 } else { Claim::AMBIGUOUS });
                self.claims.mark(at, Claim::DROPPED);
                return false;
            }
            (rivals[count], count) = (rival_at, count + 1);
            if count == MOST_RIVALS {
                break;
            }
        }
        for &rival_at in &rivals[..count] {
            self.claims.mark(rival_at, Claim::AMBIGUOUS);
            self.claims.mark(at, Claim::AMBIGUOUS);
        }
        true
    }

    /// Whether two DCIs each fit their own LLRs well, and those differ on the `contested` CCEs. Then both were sent,
    /// and the caller has given two CORESETs one label.
    fn are_unrelated(&self, claims: [&Claim; 2], contested: Range<u64>) -> bool {
        if claims[0].contents == claims[1].contents
            || !claims.iter().all(|claim| claim.has(Claim::FITS_WELL))
        {
            return false;
        }
        let count = (contested.end - contested.start) as usize * CCE_BITS;
        let [one, other] = claims.map(|claim| {
            let first = (contested.start - u64::from(claim.site.first_cce)) as usize * CCE_BITS;
            self.candidates.get(claim.candidate()).llrs.part(first, count)
        });
        let (mut signs, mut differences) = (0, 0);
        for (one, other) in (0..count).map(|at| (sign_at(one, at), sign_at(other, at))) {
            (signs, differences) =
                (signs + usize::from(one | other != 0), differences + usize::from(one != other));
        }
        SIGNS_FOR_A_DIFFERENCE * differences > signs
    }
}

/// One DCI can be found at two levels, or alone and in a pair. Its own level is the largest that it fills.
fn rank(&Claim { level, filled, source, .. }: &Claim) -> (bool, u8, bool) {
    (filled == level, level, usize::from(source) == SUM)
}

/// The better first, and of two that are as good the shorter. Both claims of a pair take the same side against
/// another pair's, so that one of the pairs is left whole.
#[inline(never)]
fn by_rarity(candidates: &dyn Candidates, a: &Claim, b: &Claim) -> Ordering {
    let key = |claim: &Claim| (Reverse(claim.rarity.to_bits()), claim.contents);
    let of_twins = |&Claim { first, last, source, copy, .. }: &Claim| {
        let [one, other] = [first, last].map(|index| candidates.get(index as usize));
        (Site::of(&one), Site::of(&other), one.rntis, one.sizes, first == last, source, first, copy)
    };
    key(a).cmp(&key(b)).then_with(|| of_twins(a).cmp(&of_twins(b)))
}

/// The first `count` CCEs from a claim's site on.
fn cces_of(claim: &Claim, count: u8) -> Range<u64> {
    let first = u64::from(claim.site.first_cce);
    first..first + u64::from(count)
}

/// A float's sign comes from its bits, so flushing denormals to zero changes nothing.
#[inline(never)]
fn sign_at(llrs: Llrs, at: usize) -> i32 {
    match llrs {
        Llrs::I8(llrs) => llrs[at].signum().into(),
        Llrs::I16(llrs) => llrs[at].signum().into(),
        Llrs::F32(llrs) if llrs[at].to_bits() << 1 == 0 => 0,
        Llrs::F32(llrs) => (llrs[at].to_bits() as i32).signum(),
    }
}
