//! What the search reports.

use super::dci::MAX_PAYLOAD_BITS;
use crate::BitLayout;
use crate::decoder::outcome::Outcome;

/// A DCI that a search found. The default holds none, and has an empty [`PdcchHit::payload()`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct PdcchHit {
    /// The index of its candidate in the call. Of a linked pair it is the first.
    pub candidate: usize,
    /// The size that it has.
    pub payload_bits: usize,
    /// Whether another size, level or RNTI explains the same CCEs about as well, or another hit lies on them.
    pub is_ambiguous: bool,
    /// In the options' layout, and then zeros.
    pub payload: [u8; MAX_PAYLOAD_BITS],
    /// Its false alarm counts the RNTIs of its own candidate, and the three decodes of a linked pair.
    pub outcome: Outcome,
    pub(super) layout: BitLayout,
}

impl PdcchHit {
    /// The payload in the options' layout, without the zeros after it.
    pub fn payload(&self) -> &[u8] {
        &self.payload[..self.layout.bytes_for(self.payload_bits)]
    }
}

impl Default for PdcchHit {
    fn default() -> Self {
        let (outcome, layout) = Default::default();
        Self {
            candidate: 0,
            payload_bits: 0,
            is_ambiguous: false,
            payload: [0; _],
            outcome,
            layout,
        }
    }
}

/// The caller's array of hits, whether Rust's or C's. It has an entry for each candidate.
pub(crate) trait Hits {
    /// Initialises the next entry. The other methods take only entries that have been started.
    fn start(&mut self, at: usize, outcome: &Outcome);
    fn payload(&mut self, at: usize) -> &mut [u8; MAX_PAYLOAD_BITS];
    fn exchange(&mut self, one: usize, other: usize);
    fn finish(&mut self, at: usize, candidate: u32, payload_bits: u16, is_ambiguous: bool);
}

impl Hits for &mut [PdcchHit] {
    fn start(&mut self, at: usize, outcome: &Outcome) {
        self[at].outcome = *outcome;
    }

    fn payload(&mut self, at: usize) -> &mut [u8; MAX_PAYLOAD_BITS] {
        &mut self[at].payload
    }

    fn exchange(&mut self, one: usize, other: usize) {
        self.swap(one, other);
    }

    fn finish(&mut self, at: usize, candidate: u32, payload_bits: u16, is_ambiguous: bool) {
        let hit = &mut self[at];
        (hit.candidate, hit.payload_bits) = (candidate as usize, payload_bits.into());
        hit.is_ambiguous = is_ambiguous;
    }
}
