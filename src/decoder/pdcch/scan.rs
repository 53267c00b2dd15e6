//! Decodes candidates at each of their sizes, with as many in a row as can share one.

use super::candidate::{CCE_BITS, Candidate, Candidates, Class, WINDOW};
use super::claim::{Claim, Claims, FIRST, SECOND, SUM, Site};
use super::dci::{CRC_BITS, Dci, Payload, Sizes, code_for};
use super::hand::{Dealer, Hand, IN_HAND, PAIR};
use super::merit::{CLEAR_LEAD, SURE_RARITY};
use super::sizes::{Findings, Referee, mask_for};
use crate::cache::Codes;
use crate::code::positions::set_bits;
use crate::code::shape::Shape;
use crate::decoder::input::in_callers_units;
use crate::decoder::kernel::{MAX_FRAMES, SearchKey};
use crate::decoder::options::{Mask, Options};
use crate::decoder::schedule::{Job, Order, Scheduler};
use crate::{BitLayout, Channel};

/// A DCI fits well if its rarity is so far above what the default limit asks. Of the noise that passes that limit,
/// one in 256 would fit as well.
const RARITY_TO_SPARE: usize = 8;

pub(super) struct Scan<'s, 'm, 'c> {
    scheduler: Scheduler<'m>,
    codes: &'s mut Codes,
    /// The caller's, but for packed payloads.
    options: Options<'s>,
    dealer: Dealer<'s, 'c>,
    /// For each member of the hand.
    findings: [Findings; IN_HAND],
}

impl<'s, 'm, 'c> Scan<'s, 'm, 'c> {
    /// Out of line, so that no temporary copy of the findings stays on the stack under the whole search.
    #[inline(never)]
    pub(super) fn new(
        scheduler: Scheduler<'m>,
        codes: &'s mut Codes,
        options: &Options<'s>,
        candidates: &'s dyn Candidates<'c>,
    ) -> Self {
        let dealer = Dealer::new(candidates, scheduler.simd, options.unweighted);
        // Where a frame stops is never reported, so it is not worth a second pass.
        let options = Options { layout: BitLayout::Packed, ck_current_bit: false, ..*options };
        Self { scheduler, codes, options, dealer, findings: [Findings::NONE; _] }
    }

    /// Scans the candidates of one `class`. It descrambles them into the `spare` room.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        class: Class,
        has_links: bool,
        spare: &mut [u8],
        claims: &mut Claims,
    ) {
        let candidates = self.dealer.candidates;
        let (mut next, mut window, mut repeated) = (candidates.next_of(class, 0), None, 0);
        while next.is_some() {
            let hand = &mut Hand::new(spare, class.is_repeat);
            while let Some(index) = next {
                if has_links && window.replace(index / WINDOW) != Some(index / WINDOW) {
                    repeated = candidates
                        .repeated_in(index / WINDOW)
                        .expect("the links have been checked");
                }
                // The first of a pair comes in hand with its second.
                let is_repeated = has_links && repeated >> (index % WINDOW) & 1 == 1;
                if !is_repeated && self.dealer.deal(hand, index).is_none() {
                    break;
                }
                next = candidates.next_of(class, index + 1);
            }
            if hand.has_pairs {
                self.scan_pairs(hand, claims);
                continue;
            }
            self.decode_at_each_size(hand, (1 << hand.count) - 1);
            for member in 0..hand.count {
                if let Some(dci) = self.choose(hand, member) {
                    self.claim(hand, member, &dci, claims);
                }
            }
        }
    }

    /// Decodes the sum of each pair, and where that fails each copy alone, since the other may be jammed.
    #[inline(never)]
    fn scan_pairs(&mut self, hand: &Hand, claims: &mut Claims) {
        let (pairs, mut failed) = ((0..hand.count).step_by(PAIR), 0_u32);
        self.decode_at_each_size(hand, pairs.clone().map(|pair| 1 << (pair + SUM)).sum());
        for pair in pairs {
            match self.choose(hand, pair + SUM) {
                Some(dci) => self.claim(hand, pair + SUM, &dci, claims),
                None => failed |= 1 << pair,
            }
        }
        self.decode_at_each_size(hand, failed << FIRST | failed << SECOND);
        for pair in set_bits(failed.into()) {
            let (member, dci) = match [FIRST, SECOND]
                .map(|copy| self.choose_in_a_copy(hand, pair, copy))
            {
                [None, None] => continue,
                [Some(dci), None] => (pair + FIRST, dci),
                [None, Some(dci)] => (pair + SECOND, dci),
                [Some(first), Some(second)] => {
                    let key = |dci: &Dci| (dci.outcome.mismatch.to_bits(), dci.contents);
                    let (copy, dci) =
                        if key(&first) <= key(&second) { (FIRST, first) } else { (SECOND, second) };
                    let is_ambiguous = dci.is_ambiguous || first.contents != second.contents;
                    (pair + copy, Dci { is_ambiguous, ..dci })
                }
            };
            self.claim(hand, member, &dci, claims);
        }
    }

    /// Where the sum holds another user's DCI, a copy is a weaker look at it, and may pass for a watched RNTI.
    /// So a copy's DCI must be clearly better there than any other codeword of the sum.
    #[inline(never)]
    fn choose_in_a_copy(&mut self, hand: &Hand, pair: usize, copy: usize) -> Option<Dci> {
        let (dci, mut foreign) =
            (self.choose(hand, pair + copy)?, self.findings[pair + SUM].foreign);
        // The default limit refuses no perfect fit. With under two bits to spare, those of the sum use it all up.
        let needed = usize::from(dci.contents.payload_bits) + CRC_BITS + 2;
        if dci.outcome.mismatch == 0.0
            && !self.options.crc_only
            && self.options.false_alarm_limit().is_none()
            && self.referee(hand, pair + copy).merit_of(&dci.contents).rarity < needed as f32
        {
            return None;
        }
        while let Some(size) = foreign.pop() {
            let Some(rival) = self.referee(hand, pair + SUM).decode_for_anyone(size) else {
                continue;
            };
            let referee = &mut self.referee(hand, pair + copy);
            if referee.guards()
                && rival.contents != dci.contents
                && referee.lead(&dci.contents, &rival.contents) <= CLEAR_LEAD
            {
                return None;
            }
        }
        Some(dci)
    }

    /// Replaces the findings of these `members`.
    #[inline(never)]
    fn decode_at_each_size(&mut self, hand: &Hand, members: u32) {
        let (mut all_sizes, mut of_level_4, mut alone) = (Sizes::NONE, 0, 0);
        for member in set_bits(members.into()) {
            let candidate = &hand.candidates[member];
            (self.findings[member], all_sizes) =
                (Findings::NONE, all_sizes.with(hand.sizes[member]));
            of_level_4 |= u32::from(candidate.level == 4) << member;
            alone |=
                u32::from(matches!(mask_for(&self.options, candidate), Mask::Known(_))) << member;
        }
        while let Some(size) = all_sizes.pop() {
            let with_the_size =
                |due: u32, sizes: &Sizes| due << 1 | u32::from(sizes.contains(size));
            let mut due = members & hand.sizes[..hand.count].iter().rfold(0, with_the_size);
            while due != 0 {
                let sharing = self.sharing_with_the_first(size, due, (of_level_4, alone));
                self.decode(hand, size, sharing);
                due ^= sharing;
            }
        }
    }

    /// Those of the candidates `due` whose search at this `size` is that of the first. The RNTI of
    /// one that is `alone` steers its search.
    fn sharing_with_the_first(
        &mut self,
        size: usize,
        due: u32,
        (of_level_4, alone): (u32, u32),
    ) -> u32 {
        let first = 1 << due.trailing_zeros();
        if alone & first != 0 {
            return first;
        }
        let due = due & !alone;
        // Levels 8 and 16 only repeat one code. Level 4 punctures it, which moves the bits of some sizes.
        let at_its_level = due & if of_level_4 & first != 0 { of_level_4 } else { !of_level_4 };
        let mut key_at = |level: usize| SearchKey::of(code_for(self.codes, size, level * CCE_BITS));
        if at_its_level == due || key_at(4) == key_at(8) { due } else { at_its_level }
    }

    /// Decodes the candidates that are `sharing` a search at this `size`, and notes what they hold. Out of line,
    /// so that its jobs are off the stack when [`Scan::choose`] decodes again.
    #[inline(never)]
    fn decode(&mut self, hand: &Hand, size: usize, sharing: u32) {
        let leader = sharing.trailing_zeros() as usize;
        let (first, (options, tries)) = (&hand.candidates[leader], &self.terms_of(hand, leader));
        let (code, mask) = (code_for(self.codes, size, first.llrs.len()), mask_for(options, first));
        let order = Order { code, options, mask, looks_for_close_rivals: true, tries: *tries };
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

    /// The options for a member's decodes, and their `tries` as in [`Order`].
    #[inline(always)]
    fn terms_of(&self, hand: &Hand, member: usize) -> (Options<'s>, u32) {
        // Unweighted copies were clipped before they were added.
        let unweighted = self.options.unweighted && !hand.is_sum(member);
        (Options { unweighted, ..self.options }, if hand.has_pairs { PAIR as u32 } else { 1 })
    }

    #[inline(never)]
    fn referee<'r>(&'r mut self, hand: &'r Hand, member: usize) -> Referee<'r, 'm> {
        let candidate = Candidate { llrs: hand.descrambled[member], ..hand.candidates[member] };
        let (options, tries) = self.terms_of(hand, member);
        Referee { scheduler: &mut self.scheduler, codes: self.codes, options, candidate, tries }
    }

    /// The DCI that a member's findings hold.
    #[inline(always)]
    fn choose(&mut self, hand: &Hand, member: usize) -> Option<Dci> {
        let findings = self.findings[member].has_a_dci().then(|| self.findings[member])?;
        self.referee(hand, member).choose(&findings)
    }

    /// Claims the CCEs of a member's candidate, or of both of its pair's, for the `dci` that the member gave.
    #[inline(never)]
    fn claim(
        &mut self,
        hand: &Hand,
        member: usize,
        &Dci { contents, outcome, is_ambiguous }: &Dci,
        claims: &mut Claims,
    ) {
        let (source, last_copy) =
            if hand.has_pairs { (member % PAIR, SECOND) } else { (FIRST, FIRST) };
        let (start, merit) = (member - source, self.referee(hand, member).merit_of(&contents));
        let outcome = &in_callers_units(
            outcome,
            if source == SUM { hand.exponents[start / PAIR] } else { 0 },
        );
        // A code may have too few bits to spare for a limit to tell, so a perfect fit always counts.
        let enough = usize::from(contents.payload_bits) + CRC_BITS + RARITY_TO_SPARE;
        let fits_well = merit.rarity >= enough as f32 || outcome.mismatch == 0.0;
        let flags = u8::from(is_ambiguous) * Claim::AMBIGUOUS
            + u8::from(merit.is_doubtful) * Claim::DOUBTFUL_LEVEL
            + u8::from(fits_well) * Claim::FITS_WELL;
        for copy in FIRST..=last_copy {
            let holds_it = copy == source
                || self.referee(hand, start + copy).merit_of(&contents).rarity > SURE_RARITY;
            let claim = Claim {
                site: Site::of(&hand.candidates[start + copy]),
                first: hand.indices[start],
                last: hand.indices[start + last_copy],
                rarity: merit.rarity,
                contents,
                flags,
                source: source as u8,
                copy: copy as u8,
                level: hand.candidates[member].level as u8,
                filled: merit.cces,
                cces: if holds_it { merit.cces } else { 0 },
            };
            claims.push(&claim, outcome);
        }
    }
}
