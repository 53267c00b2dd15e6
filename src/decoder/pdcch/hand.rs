//! The candidates that the search has in hand at a time, with their LLRs descrambled.

use wide::bytemuck::cast_slice_mut;

use super::candidate::{Candidate, Candidates};
use super::claim::{FIRST, SECOND, SUM};
use super::dci::{MAX_CODED_BITS, Sizes};
use crate::decoder::input::{Llr, Llrs, on_a_common_scale};
use crate::decoder::kernel::MAX_FRAMES;
use crate::decoder::memory::SPARE_BYTES;
use crate::scrambling::Sequence;
use crate::simd::Simd;

/// Enough to fill three of the widest rows.
pub(super) const IN_HAND: usize = 3 * MAX_FRAMES;
/// A linked pair is so many members in a row: [`FIRST`], [`SECOND`] and [`SUM`].
pub(super) const PAIR: usize = 3;
/// A copy's steps are below 2 to this power, so that the sum of two fits in 16 bits.
const COPY_BITS: u32 = 14;
// The spare room holds the largest pair.
const _: () = assert!(MAX_CODED_BITS * (2 * size_of::<f32>() + size_of::<i16>()) <= SPARE_BYTES);

/// Its *members* are all candidates, or all parts of linked pairs. A set of them is a `u32` with a bit for each.
pub(super) struct Hand<'c, 'r> {
    pub count: usize,
    pub has_pairs: bool,
    /// Their indices in the call.
    pub indices: [u32; IN_HAND],
    pub candidates: [Candidate<'c>; IN_HAND],
    pub descrambled: [Llrs<'r>; IN_HAND],
    pub sizes: [Sizes; IN_HAND],
    /// For each pair: a step of its sum is 2 to this power, in the caller's units.
    pub exponents: [i32; IN_HAND / PAIR],
    /// What is left of the room for descrambled LLRs.
    room: &'r mut [u8],
}

/// Fills hands.
pub(super) struct Dealer<'d, 'c> {
    pub candidates: &'d dyn Candidates<'c>,
    simd: Simd,
    is_unweighted: bool,
    /// The last sequence, its `c_init` and its bits. The candidates of a search space share it.
    sequence: (Sequence, u32, usize),
}

impl<'r> Hand<'_, 'r> {
    #[inline(always)]
    pub(super) fn new(room: &'r mut [u8], has_pairs: bool) -> Self {
        let (candidates, descrambled) = ([Candidate::NONE; _], [Llrs::I8(&[]); _]);
        let (indices, sizes, exponents) = ([0; _], [Sizes::NONE; _], [0; _]);
        Self { count: 0, has_pairs, indices, candidates, descrambled, sizes, exponents, room }
    }

    pub(super) fn is_sum(&self, member: usize) -> bool {
        self.has_pairs && member % PAIR == SUM
    }
}

impl<'d, 'c> Dealer<'d, 'c> {
    pub(super) fn new(candidates: &'d dyn Candidates<'c>, simd: Simd, is_unweighted: bool) -> Self {
        Self { candidates, simd, is_unweighted, sequence: (Sequence::EMPTY, 0, 0) }
    }

    /// Adds a candidate to the `hand`, or the pair whose second it is. Gives nothing if the hand is full.
    pub(super) fn deal<'r>(&mut self, hand: &mut Hand<'c, 'r>, index: usize) -> Option<()>
    where
        'c: 'r,
    {
        let member = hand.count;
        if member == IN_HAND {
            return None;
        }
        if hand.has_pairs {
            self.place(hand, member + FIRST, self.candidates.repeats(index)?)?;
            self.place(hand, member + SECOND, index)?;
            self.add_up(hand, member)?;
            hand.count += PAIR;
        } else {
            self.place(hand, member, index)?;
            hand.count += 1;
        }
        Some(())
    }

    #[inline(never)]
    fn place<'r>(&mut self, hand: &mut Hand<'c, 'r>, member: usize, index: usize) -> Option<()>
    where
        'c: 'r,
    {
        let candidate = &mut hand.candidates[member];
        self.candidates.read(index, candidate);
        (hand.indices[member], hand.sizes[member]) = (index as u32, Sizes::of(candidate));
        hand.descrambled[member] = self.descrambled(candidate, &mut hand.room)?;
        Some(())
    }

    /// Makes the sum of the `pair` that starts at this member.
    #[inline(never)]
    fn add_up(&self, hand: &mut Hand, pair: usize) -> Option<()> {
        let copies = [hand.descrambled[pair + FIRST], hand.descrambled[pair + SECOND]];
        let sums: &mut [i16] = cast_slice_mut(hand.room.split_off_mut(..2 * copies[0].len())?);
        sums.fill(0);
        let form = (COPY_BITS, self.is_unweighted);
        hand.exponents[pair / PAIR] =
            on_a_common_scale(self.simd, &copies, form, &mut |_, steps| {
                sums.iter_mut().zip(steps).for_each(|(sum, &step)| *sum = sum.wrapping_add(step));
            });
        hand.descrambled[pair + SUM] = Llrs::I16(sums);
        (hand.candidates[pair + SUM], hand.sizes[pair + SUM]) =
            (hand.candidates[pair], hand.sizes[pair]);
        Some(())
    }

    /// The candidate's LLRs, copied to the front of `room` if they are scrambled and it is large enough.
    fn descrambled<'a>(
        &mut self,
        candidate: &Candidate<'a>,
        room: &mut &'a mut [u8],
    ) -> Option<Llrs<'a>> {
        fn copy<'a, T: Llr>(
            simd: Simd,
            sequence: &Sequence,
            llrs: &[T],
            room: &mut &'a mut [u8],
        ) -> Option<Llrs<'a>> {
            let copy = cast_slice_mut(room.split_off_mut(..size_of_val(llrs))?);
            sequence.copy_descrambled(simd, llrs, copy);
            Some(T::erase(copy))
        }

        let Some(c_init) = candidate.c_init else { return Some(candidate.llrs) };
        let (sequence, last_c_init, bits) = &mut self.sequence;
        if *last_c_init != c_init || *bits < candidate.llrs.len() {
            // A search space with one of the three high levels usually has the others too.
            *bits = if candidate.level < 4 { candidate.llrs.len() } else { MAX_CODED_BITS };
            *last_c_init = c_init;
            sequence.fill(c_init, *bits);
        }
        match candidate.llrs {
            Llrs::I8(llrs) => copy(self.simd, sequence, llrs, room),
            Llrs::I16(llrs) => copy(self.simd, sequence, llrs, room),
            Llrs::F32(llrs) => copy(self.simd, sequence, llrs, room),
        }
    }
}
