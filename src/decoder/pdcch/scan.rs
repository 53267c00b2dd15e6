//! Decodes candidates at each of their sizes, with as many in a row as can share one.

use wide::bytemuck::cast_slice_mut;

use super::candidate::{CCE_BITS, Candidate, Candidates, Class};
use super::claim::{Claim, Claims, Site};
use super::dci::{Contents, MAX_CODED_BITS, Payload, Sizes, code_for};
use super::merit::Merit;
use super::sizes::{Findings, Referee, mask_for};
use crate::cache::Codes;
use crate::code::positions::set_bits;
use crate::code::shape::Shape;
use crate::decoder::input::{Llr, Llrs};
use crate::decoder::kernel::{MAX_FRAMES, SearchKey};
use crate::decoder::options::{Mask, Options};
use crate::decoder::schedule::{Job, Order, Scheduler};
use crate::scrambling::Sequence;
use crate::simd::Simd;
use crate::{BitLayout, Channel};

/// The candidates that are in hand at a time: enough to fill three of the widest rows.
const IN_HAND: usize = 3 * MAX_FRAMES;

pub(super) struct Scan<'s, 'm> {
    scheduler: Scheduler<'m>,
    codes: &'s mut Codes,
    /// The caller's, but for packed payloads.
    options: Options<'s>,
    /// The last sequence, its `c_init` and its bits. The candidates of a search space share it.
    sequence: (Sequence, u32, usize),
    /// For each candidate in hand.
    findings: [Findings; IN_HAND],
}

/// The candidates in hand. A set of them is a `u32` with a bit for each.
struct Hand<'c, 'r> {
    count: usize,
    /// Their indices in the call.
    indices: [usize; IN_HAND],
    candidates: [Candidate<'c>; IN_HAND],
    descrambled: [Llrs<'r>; IN_HAND],
    sizes: [Sizes; IN_HAND],
    /// Those of level 4, and those whose RNTI steers the search, so that they cannot share it.
    of_level_4: u32,
    alone: u32,
}

impl Hand<'_, '_> {
    const EMPTY: Self = Self {
        count: 0,
        indices: [0; _],
        candidates: [Candidate::NONE; _],
        descrambled: [Llrs::I8(&[]); _],
        sizes: [Sizes::NONE; _],
        of_level_4: 0,
        alone: 0,
    };
}

impl<'s, 'm> Scan<'s, 'm> {
    /// Out of line, so that no temporary copy of the findings stays on the stack under the whole search.
    #[inline(never)]
    pub(super) fn new(
        scheduler: Scheduler<'m>,
        codes: &'s mut Codes,
        options: &Options<'s>,
    ) -> Self {
        let sequence = (Sequence::EMPTY, 0, 0);
        // Where a frame stops is never reported, so it is not worth a second pass.
        let options = Options { layout: BitLayout::Packed, ck_current_bit: false, ..*options };
        Self { scheduler, codes, options, sequence, findings: [Findings::NONE; _] }
    }

    /// Scans the `candidates` of one `class`. It descrambles them into the `spare` room.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        candidates: &dyn Candidates,
        class: Class,
        spare: &mut [u8],
        claims: &mut Claims,
    ) {
        let (mut from, mut has_more) = (0, true);
        while has_more {
            let (hand, mut room, mut all_sizes) = (&mut { Hand::EMPTY }, &mut *spare, Sizes::NONE);
            while hand.count < IN_HAND {
                let (member, candidate) = (hand.count, &mut hand.candidates[hand.count]);
                let Some(index) = candidates.next_of(class, from) else {
                    has_more = false;
                    break;
                };
                candidates.read(index, candidate);
                let sizes = Sizes::of(candidate);
                let Some(llrs) = self.descrambled(candidate, &mut room) else { break };
                hand.descrambled[member] = llrs;
                (hand.indices[member], hand.sizes[member]) = (index, sizes);
                let is_alone = matches!(mask_for(&self.options, candidate), Mask::Known(_));
                hand.of_level_4 |= u32::from(candidate.level == 4) << member;
                hand.alone |= u32::from(is_alone) << member;
                (hand.count, all_sizes, from) = (member + 1, all_sizes.with(sizes), index + 1);
            }
            while let Some(size) = all_sizes.pop() {
                let with_the_size =
                    |due: u32, sizes: &Sizes| due << 1 | u32::from(sizes.contains(size));
                let mut due = hand.sizes[..hand.count].iter().rfold(0, with_the_size);
                while due != 0 {
                    let sharing = self.sharing_with_the_first(hand, size, due);
                    self.decode(hand, size, sharing);
                    due ^= sharing;
                }
            }
            for member in 0..hand.count {
                if !self.findings[member].is_empty() {
                    self.report(hand, member, claims);
                }
            }
        }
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
            Llrs::I8(llrs) => copy(self.scheduler.simd, sequence, llrs, room),
            Llrs::I16(llrs) => copy(self.scheduler.simd, sequence, llrs, room),
            Llrs::F32(llrs) => copy(self.scheduler.simd, sequence, llrs, room),
        }
    }

    /// Those of the candidates `due` whose search at this `size` is that of the first.
    fn sharing_with_the_first(&mut self, hand: &Hand, size: usize, due: u32) -> u32 {
        let first = 1 << due.trailing_zeros();
        if hand.alone & first != 0 {
            return first;
        }
        let due = due & !hand.alone;
        // Levels 8 and 16 only repeat one code. Level 4 punctures it, which moves the bits of some sizes.
        let at_its_level =
            due & if hand.of_level_4 & first != 0 { hand.of_level_4 } else { !hand.of_level_4 };
        let mut key_at = |level: usize| SearchKey::of(code_for(self.codes, size, level * CCE_BITS));
        if at_its_level == due || key_at(4) == key_at(8) { due } else { at_its_level }
    }

    /// Decodes the candidates that are `sharing` a search at this `size`, and notes what they hold. Out of line,
    /// so that its jobs are off the stack when [`Scan::report`] decodes again.
    #[inline(never)]
    fn decode(&mut self, hand: &Hand, size: usize, sharing: u32) {
        let (first, options) = (&hand.candidates[sharing.trailing_zeros() as usize], &self.options);
        let code = code_for(self.codes, size, first.llrs.len());
        let order = Order {
            code,
            options,
            mask: mask_for(options, first),
            looks_for_close_rivals: true,
            tries: 1,
        };
        // The shapes of levels 4, 8 and 16, where they are not the code's own.
        let mut shapes = [const { None }; 3];
        for candidate in set_bits(sharing.into()).map(|member| &hand.candidates[member]) {
            let shape = &mut shapes[candidate.level as usize / 8];
            if candidate.level != first.level && shape.is_none() {
                *shape = Shape::of_channel(Channel::Dci, size, candidate.llrs.len()).ok();
            }
        }

        let mut due = set_bits(sharing.into());
        let mut noted = set_bits(sharing.into());
        for _ in 0..(sharing.count_ones() as usize).div_ceil(MAX_FRAMES) {
            let (mut payloads, mut count) = ([Payload::default(); MAX_FRAMES], 0);
            let mut jobs = core::array::from_fn::<_, MAX_FRAMES, _>(|_| Job::idle(code));
            for (payload, member) in payloads.iter_mut().zip(&mut due) {
                let Candidate { rntis, level, .. } = hand.candidates[member];
                let llrs = hand.descrambled[member];
                let shape = shapes[level as usize / 8].as_ref().unwrap_or(&code.shape);
                jobs[count] = Job { shape, rntis, ..Job::new(code, options, llrs, payload) };
                count += 1;
            }
            self.scheduler.decode(&order, &mut jobs[..count]);
            for (job, member) in jobs[..count].iter().zip(&mut noted) {
                self.findings[member].note(size, job);
            }
        }
    }

    /// Keeps the DCI that a candidate's findings hold, if any, and clears them.
    #[inline(never)]
    fn report(&mut self, hand: &Hand, member: usize, claims: &mut Claims) {
        let Self { scheduler, codes, options, findings, .. } = self;
        let candidate = &Candidate { llrs: hand.descrambled[member], ..hand.candidates[member] };
        let findings = core::mem::replace(&mut findings[member], Findings::NONE);
        let Some(dci) = (Referee { scheduler, codes, options, candidate }).choose(findings) else {
            return;
        };
        let (merit, is_doubtful) = self.merit_of(candidate, &dci.contents);
        let flags = u16::from(dci.is_ambiguous) * Claim::AMBIGUOUS
            + u16::from(is_doubtful) * Claim::DOUBTFUL_LEVEL;
        let (site, candidate) = (Site::of(candidate), hand.indices[member] as u32);
        claims.push(&Claim { site, candidate, merit, contents: dci.contents, flags }, &dci.outcome);
    }

    #[inline(never)]
    fn merit_of(&mut self, candidate: &Candidate, dci: &Contents) -> (Merit, bool) {
        let coded = &mut [0; MAX_CODED_BITS][..candidate.llrs.len()];
        dci.encode(self.codes, coded);
        Merit::of(self.scheduler.simd, candidate, coded, self.options.negate)
    }
}
