//! Decodes candidates at each of their sizes, with as many in a row as can share one.

use wide::bytemuck::cast_slice_mut;

use super::candidate::{CCE_BITS, Candidate};
use super::dci::{Dci, MAX_CODED_BITS, Payload, Sizes, code_for};
use super::hit::PdcchHit;
use super::merit::Merit;
use super::sizes::{Findings, Referee, rnti_of_the_search};
use crate::cache::Codes;
use crate::code::positions::set_bits;
use crate::code::shape::Shape;
use crate::decoder::input::{Llr, Llrs};
use crate::decoder::kernel::SearchKey;
use crate::decoder::options::{Options, Rnti};
use crate::decoder::schedule::{Job, Order, Scheduler};
use crate::scrambling::Sequence;
use crate::simd::Simd;
use crate::{BitLayout, Channel};

/// The candidates that are in hand at a time: enough to fill three of the widest rows.
const IN_HAND: usize = 24;

pub(super) struct Scan<'s, 'm> {
    scheduler: Scheduler<'m>,
    codes: &'s mut dyn Codes,
    /// The caller's, but for packed payloads.
    options: Options<'s>,
    layout: BitLayout,
    keep: &'s mut dyn FnMut(&PdcchHit),
    /// The last sequence, its `c_init` and its bits. The candidates of a search space share it.
    sequence: (Sequence, u32, usize),
}

/// A candidate in hand.
struct Held<'a> {
    index: usize,
    /// Its LLRs are descrambled.
    candidate: Candidate<'a>,
    sizes: Sizes,
    findings: Findings,
}

impl<'s, 'm> Scan<'s, 'm> {
    pub(super) fn new(
        scheduler: Scheduler<'m>,
        codes: &'s mut dyn Codes,
        options: &Options<'s>,
        keep: &'s mut dyn FnMut(&PdcchHit),
    ) -> Self {
        let (layout, sequence) = (options.layout, (Sequence::EMPTY, 0, 0));
        // Where a frame stops is never reported, so it is not worth a second pass.
        let options = Options { layout: BitLayout::Packed, ck_current_bit: false, ..*options };
        Self { scheduler, codes, options, layout, keep, sequence }
    }

    /// Scans `candidates` whose mother codes have one length, and which all or none take any RNTI. It
    /// descrambles them into the `spare` room.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        candidates: &mut dyn Iterator<Item = (usize, Candidate)>,
        spare: &mut [u8],
    ) {
        let mut next = candidates.next();
        while next.is_some() {
            let (mut hand, mut count, mut room) = ([const { None }; IN_HAND], 0, &mut *spare);
            while let Some((index, mut candidate)) = next
                && count < IN_HAND
                && let Some(llrs) = self.descrambled(&candidate, &mut room)
            {
                candidate.llrs = llrs;
                hand[count] = Some(Held {
                    index,
                    candidate,
                    sizes: Sizes::of(&candidate),
                    findings: Findings::NONE,
                });
                (next, count) = (candidates.next(), count + 1);
            }
            let hand = &mut hand[..count];
            let mut sizes =
                hand.iter().flatten().fold(Sizes::NONE, |all, held| all.with(held.sizes));
            while let Some(size) = sizes.pop() {
                let mut due = members_where(hand, |held| held.sizes.contains(size));
                while due != 0 {
                    let sharing = self.sharing_with_the_first(hand, size, due);
                    self.decode(hand, size, sharing);
                    due ^= sharing;
                }
            }
            for held in hand.iter().flatten().filter(|held| held.findings.has_a_dci()) {
                self.report(held);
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
            (*last_c_init, *bits) = (c_init, candidate.llrs.len());
            sequence.fill(c_init, *bits);
        }
        match candidate.llrs {
            Llrs::I8(llrs) => copy(self.scheduler.simd, sequence, llrs, room),
            Llrs::I16(llrs) => copy(self.scheduler.simd, sequence, llrs, room),
            Llrs::F32(llrs) => copy(self.scheduler.simd, sequence, llrs, room),
        }
    }

    /// Those of the candidates `due`, a bit each, whose search at this `size` is that of the first.
    fn sharing_with_the_first(&mut self, hand: &[Option<Held>], size: usize, due: u32) -> u32 {
        let (options, first) =
            (&self.options, &held(hand, due.trailing_zeros() as usize).candidate);
        let stands_alone =
            |candidate: &Candidate| matches!(rnti_of_the_search(options, candidate), Rnti::One(_));
        if stands_alone(first) {
            return 1 << due.trailing_zeros();
        }
        let due = due & members_where(hand, |held| !stands_alone(&held.candidate));
        // Levels 8 and 16 only repeat one code. Level 4 punctures it, which moves the bits of some sizes.
        let punctured = due & members_where(hand, |held| held.candidate.level == 4);
        if punctured == 0 || punctured == due {
            return due;
        }
        let mut key_at = |level: usize| SearchKey::of(code_for(self.codes, size, level * CCE_BITS));
        if key_at(4) == key_at(8) {
            due
        } else if first.level == 4 {
            punctured
        } else {
            due ^ punctured
        }
    }

    /// Decodes the candidates that have a bit in `sharing`, and notes what they hold.
    fn decode(&mut self, hand: &mut [Option<Held>], size: usize, sharing: u32) {
        let first = held(hand, sharing.trailing_zeros() as usize).candidate;
        let code = code_for(self.codes, size, first.llrs.len());
        let (rnti, options) = (rnti_of_the_search(&self.options, &first), &self.options);
        let order = Order { code, options, rnti, looks_for_close_rivals: true };
        let shapes = (first.level >= 4).then(|| {
            [4, 8, 16].map(|level| {
                Shape::of_channel(Channel::Dci, size, level * CCE_BITS).expect("every size fits")
            })
        });

        let mut payloads = [Payload::default(); IN_HAND];
        let (mut jobs, mut count): ([Job; IN_HAND], _) =
            (core::array::from_fn(|_| Job::idle(code)), 0);
        for (member, payload) in set_bits(sharing.into()).zip(&mut payloads) {
            let Candidate { llrs, rntis, level, .. } = held(hand, member).candidate;
            let shape = shapes.as_ref().map_or(&code.shape, |shapes| &shapes[level as usize / 8]);
            jobs[count] = Job { shape, rntis, ..Job::new(code, options, llrs, payload) };
            count += 1;
        }
        self.scheduler.decode(&order, &mut jobs[..count]);
        for (member, job) in set_bits(sharing.into()).zip(&jobs) {
            hand[member].as_mut().expect("the hand is full").findings.note(size, job);
        }
    }

    #[inline(never)]
    fn report(&mut self, held: &Held) {
        let Self { scheduler, codes, options, .. } = self;
        let candidate = &held.candidate;
        let Some(dci) =
            (Referee { scheduler, codes: *codes, options, candidate }).choose(held.findings)
        else {
            return;
        };
        let merit = self.merit_of(candidate, &dci);
        (self.keep)(&PdcchHit::new((held.index, candidate), &dci, merit, self.layout));
    }

    #[inline(never)]
    fn merit_of(&mut self, candidate: &Candidate, dci: &Dci) -> Merit {
        let coded = &mut [0; MAX_CODED_BITS][..candidate.llrs.len()];
        dci.encode(self.codes, coded);
        Merit::of(self.scheduler.simd, candidate, coded, self.options.negate)
    }
}

fn held<'h, 'a>(hand: &'h [Option<Held<'a>>], member: usize) -> &'h Held<'a> {
    hand[member].as_ref().expect("the hand is full")
}

/// A bit for each candidate in hand that passes the `test`.
fn members_where(hand: &[Option<Held>], test: impl Fn(&Held) -> bool) -> u32 {
    hand.iter().flatten().rfold(0, |members, held| members << 1 | u32::from(test(held)))
}
