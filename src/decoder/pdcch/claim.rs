//! A DCI's claim to some CCEs. The search compares the claims once it has them all.
//!
//! The caller's hits are the only room that grows with the call. So each claim waits in the bytes of one
//! hit's payload, until the payload itself is written.

use core::cmp::Ordering;
use core::ops::Range;

use wide::bytemuck::{bytes_of, pod_read_unaligned};

use super::candidate::Candidate;
use super::dci::Contents;
use super::hit::Hits;
use crate::BitLayout;
use crate::decoder::outcome::Outcome;
use crate::simd::plain_structs;

/// The LLRs of a linked pair. A candidate that is not linked has only the first.
pub(super) const FIRST: usize = 0;
pub(super) const SECOND: usize = 1;
pub(super) const SUM: usize = 2;

plain_structs! {
    pub(super) struct Claim {
        pub site: Site,
        /// The indices of the DCI's candidate, twice; or of the two of its pair, which makes a claim for each.
        pub first: u32,
        pub last: u32,
        /// Of the DCI on the LLRs that gave it.
        pub rarity: f32,
        pub contents: Contents,
        pub flags: u8,
        /// Which LLRs gave the DCI, and whose CCEs it claims: [`FIRST`] or [`SECOND`], or for the LLRs [`SUM`].
        pub source: u8,
        pub copy: u8,
        /// The candidate's level, the CCEs that the DCI fills, and those that it claims. A copy that does not hold
        /// the DCI claims none.
        pub level: u8,
        pub filled: u8,
        pub cces: u8,
    }

    /// Where a claim starts. In this order, the claims that can be one transmission lie together.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    pub(super) struct Site {
        pub coreset: u32,
        /// All ones, which no `c_init` is, if the caller descrambled.
        pub c_init: u32,
        pub first_cce: u32,
    }
}

impl Claim {
    pub(super) const AMBIGUOUS: u8 = 1;
    /// The second half of a candidate of level 16 is too weak to say whether the DCI fills it.
    pub(super) const DOUBTFUL_LEVEL: u8 = 2;
    /// Noise that passes the default limit hardly ever fits as well.
    pub(super) const FITS_WELL: u8 = 4;
    pub(super) const DROPPED: u8 = 8;

    pub(super) fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    /// The index of the candidate whose CCEs it claims.
    pub(super) fn candidate(&self) -> usize {
        (if usize::from(self.copy) == FIRST { self.first } else { self.last }) as usize
    }
}

impl Site {
    pub(super) fn of(&Candidate { coreset, c_init, first_cce, .. }: &Candidate) -> Self {
        Self { coreset, c_init: c_init.unwrap_or(u32::MAX), first_cce }
    }
}

pub(super) struct Claims<'h> {
    pub hits: &'h mut dyn Hits,
    pub count: usize,
}

impl Claims<'_> {
    pub(super) fn push(&mut self, claim: &Claim, outcome: &Outcome) {
        self.hits.start(self.count, outcome);
        self.set(self.count, claim);
        self.count += 1;
    }

    #[inline(never)]
    pub(super) fn get(&mut self, at: usize) -> Claim {
        pod_read_unaligned(&self.hits.payload(at)[..size_of::<Claim>()])
    }

    fn set(&mut self, at: usize, claim: &Claim) {
        self.hits.payload(at)[..size_of::<Claim>()].copy_from_slice(bytes_of(claim));
    }

    #[inline(never)]
    pub(super) fn mark(&mut self, at: usize, flags: u8) {
        let claim = self.get(at);
        self.set(at, &Claim { flags: claim.flags | flags, ..claim });
    }

    /// Turns a claim into the hit that the caller reads.
    pub(super) fn finish(&mut self, at: usize, layout: BitLayout) {
        let claim @ Claim { contents, level, filled, .. } = self.get(at);
        let payload = self.hits.payload(at);
        payload.fill(0);
        layout.write(&contents.payload, 0, payload, 0, contents.payload_bits.into());
        // If a DCI of level 16 fills 8 CCEs and is still here, no candidate of level 8 found it.
        let is_ambiguous = claim.has(Claim::AMBIGUOUS | Claim::DOUBTFUL_LEVEL) || filled != level;
        self.hits.finish(at, claim.first, contents.payload_bits, is_ambiguous);
    }

    /// A heap sort, which needs no memory and no slice.
    #[inline(never)]
    pub(super) fn sort(&mut self, range: Range<usize>, order: &dyn Fn(&Claim, &Claim) -> Ordering) {
        let (start, mut end) = (range.start, range.len());
        let mut unsifted = end / 2;
        while end > 1 {
            if unsifted > 0 {
                unsifted -= 1;
            } else {
                end -= 1;
                self.hits.exchange(start, start + end);
            }
            let (mut parent, sinking) = (unsifted, self.get(start + unsifted));
            while let Some((child, greater)) = (2 * parent + 1..end.min(2 * parent + 3))
                .map(|child| (child, self.get(start + child)))
                .max_by(|(_, one), (_, other)| order(one, other))
                && order(&greater, &sinking).is_gt()
            {
                self.hits.exchange(start + parent, start + child);
                parent = child;
            }
        }
    }
}
