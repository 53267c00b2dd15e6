//! One path's syndrome, and the decoding of a word in which that syndrome selects some bits.

use wide::bytemuck::cast;

use super::word;
use crate::code::checks::{SYNDROME_BYTES, WordColumns};
use crate::code::positions::{WORD, set_bits};
use crate::decoder::kernel::plan::Plan;
use crate::simd::{Vector, bytes};

/// For each byte of the syndrome, 16 terms whose XOR is that byte.
#[derive(Clone, Copy)]
pub(super) struct Terms<V>([V; SYNDROME_BYTES]);

impl<V: Vector> Terms<V> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self([V::zero(); _])
    }

    /// Adds a word with the partial sums `sums`.
    #[inline(always)]
    pub(super) fn with_word(mut self, columns: &WordColumns, sums: V) -> Self {
        for (terms, columns) in self.0.iter_mut().zip(&columns.whole) {
            *terms = terms.xor(sums.is_negative().and(V::load(columns)));
        }
        self
    }

    #[inline(always)]
    pub(super) fn syndrome(self, plan: &Plan) -> u32 {
        let [low, middle, high] = self.0;
        let (lower, upper) = (fold(low, middle, 1), fold(high, V::zero(), 1));
        let [first, second]: [u64; 2] = cast(fold(lower, upper, 2));
        plan.first_syndrome ^ ((first ^ second) ^ (first ^ second) >> 32) as u32
    }

    /// Decodes a word that has bits whose value a check demands. It first takes them all as 0. If one
    /// then fails its check, the first such bit must be 1. So the codeword of that 1 is taken off the
    /// LLRs' signs and the word is decoded again, until no check fails.
    ///
    /// If the word `is_clean`, its hard decisions are a codeword but for the checks, and are tried first.
    #[inline(always)]
    pub(super) fn decode_selecting(self, plan: &Plan, index: usize, llrs: V, is_clean: bool) -> V {
        let (checks, mut unchecked) = (&plan.code.checks, plan.selecting(index));
        let (unknown, mut turned) = (u32::from(plan.unknown.0[index]) & !unchecked, V::zero());
        let bit_of = |leaf: usize| 1 << checks.at(WORD * index + leaf).syndrome_bit;
        if is_clean {
            let bits = set_bits(unchecked.into()).fold(0, |bits, leaf| bits | bit_of(leaf));
            if self.with_word(&checks.words[index], llrs).syndrome(plan) & bits == 0 {
                return llrs;
            }
        }
        loop {
            let sums = word::decode(llrs.negate_where(turned), unknown, false).xor(turned);
            let syndrome = self.with_word(&checks.words[index], sums).syndrome(plan);
            let fails = |&leaf: &usize| syndrome & bit_of(leaf) != 0;
            let Some(leaf) = set_bits(unchecked.into()).find(fails) else { return sums };
            unchecked &= !1 << leaf;
            turned =
                turned.xor(bytes!(V, |lane| lane).and(V::splat(!leaf as u32)).equal(V::zero()));
        }
    }
}

/// Interleaves two vectors of terms in runs of `bytes`, and adds the halves.
#[inline(always)]
fn fold<V: Vector>(a: V, b: V, bytes: usize) -> V {
    let (low, high) = a.zip(b, bytes);
    low.xor(high)
}
