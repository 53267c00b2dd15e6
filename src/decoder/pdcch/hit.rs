//! What the search reports.

use super::candidate::Candidate;
use super::dci::{Dci, MAX_PAYLOAD_BITS};
use super::merit::Merit;
use crate::BitLayout;
use crate::decoder::outcome::Outcome;

/// A DCI that a search found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PdcchHit {
    /// The index of its candidate in the call.
    pub candidate: usize,
    /// The size that it has.
    pub payload_bits: usize,
    /// Whether another size, level or RNTI explains the same CCEs about as well.
    pub is_ambiguous: bool,
    /// In the options' layout, and then zeros.
    pub payload: [u8; MAX_PAYLOAD_BITS],
    /// Its false alarm counts the RNTIs of its own candidate.
    pub outcome: Outcome,
    /// These two serve to compare it with the hits that overlap it, and are cleared after that.
    pub(super) site: Site,
    pub(super) merit: Merit,
}

/// Where a hit starts. In this order, the hits that can be one transmission lie together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    pub coreset: u32,
    /// All ones, which no `c_init` is, if the caller descrambled.
    pub c_init: u32,
    pub first_cce: u32,
}

impl Default for PdcchHit {
    fn default() -> Self {
        Self {
            candidate: 0,
            payload_bits: 0,
            is_ambiguous: false,
            payload: [0; _],
            outcome: Outcome::default(),
            site: Site::default(),
            merit: Merit::default(),
        }
    }
}

impl PdcchHit {
    pub(super) fn new(
        (index, candidate): (usize, &Candidate),
        dci: &Dci,
        merit: Merit,
        layout: BitLayout,
    ) -> Self {
        let Candidate { coreset, c_init, first_cce, .. } = *candidate;
        let (payload_bits, mut payload) = (dci.payload_bits.into(), [0; _]);
        layout.write(&dci.payload, 0, &mut payload, 0, payload_bits);
        Self {
            candidate: index,
            payload_bits,
            is_ambiguous: dci.is_ambiguous,
            payload,
            outcome: dci.outcome,
            site: Site { coreset, c_init: c_init.unwrap_or(u32::MAX), first_cce },
            merit,
        }
    }
}
