//! Decodes several bursts of the BCH as one, though their frame numbers differ and are unknown.
//!
//! The code is linear. So given the first burst's frame number, each other burst differs from it by a
//! known codeword, which flips the signs of its LLRs:
//!
//! ```text
//! bring the bursts to one scale, and recover their rate          bursts.rs
//! list the guesses at the frame number that differ               guesses.rs
//! for each promising guess, likeliest first:
//!     flip each burst by its difference from the first, and add  differences.rs
//!     decode the sum
//!     if the CRC holds and the frame number agrees with the guess, that is the message
//! ```
//!
//! Under a wrong guess a strong burst still decodes, with a valid CRC, to its own codeword plus the
//! wrong difference. If that agreed with the guess, the difference would have been the right one. So once
//! any sum has passed the CRC, there is a message, and every guess is tried.

mod bursts;
mod differences;
mod guesses;

#[cfg(feature = "std")]
use std::sync::LazyLock;

use wide::bytemuck::cast_slice_mut;

use super::handle::Decoder;
#[cfg(feature = "std")]
use super::input::Llr;
use super::input::{Llrs, MAX_RECEPTIONS, in_callers_units};
use super::memory::SPARE_BYTES;
use super::options::{Options, Rnti, Strategy};
use super::outcome::{Outcome, Refusal, Verdict};
use super::schedule::{Job, Order, Scheduler};
use crate::{BchPayload, Channel, Code, Error};
use bursts::AddUp;
use differences::{Codeword, Differences};
use guesses::{Guesses, MAX_GUESSES};

pub(crate) const MAX_BURSTS: usize = MAX_RECEPTIONS;
pub(crate) const PAYLOAD_BITS: usize = 32;
pub(crate) const CODED_BITS: usize = 864;
const LENGTH: usize = 512;
/// The guesses that are decoded side by side.
const BATCH: usize = 4;

/// The LLRs of a burst, or of a sum of bursts, in codeword order.
type Steps = [[i16; 16]; LENGTH / 16];

/// Combining keeps a batch of sums, and the bursts, in the decoder's spare room.
const BYTES: usize = size_of::<[Steps; BATCH + MAX_BURSTS]>();
const _: () = assert!(BYTES <= SPARE_BYTES);

/// The arguments of [`Decoder::combine_bch`] that describe what was received.
#[derive(Clone, Copy)]
pub(crate) struct Reception<'a> {
    pub cell_id: u16,
    pub max_blocks: u32,
    pub bursts: &'a [Llrs<'a>],
    pub frame_offsets: &'a [u16],
}

impl Decoder<'_> {
    /// Decodes 1 to 16 receptions of one SS/PBCH block together, and gives the first one's contents.
    ///
    /// Each burst has 864 LLRs, as for [`Decoder::decode`], and all share one scale. `frame_offsets`
    /// says how many radio frames each came after the first, so it starts with 0. `max_blocks` is as
    /// in [`BchPayload::unpack`].
    ///
    /// All bursts must come from the same place in the same half frame (TS 38.213, 4.1). In shared
    /// spectrum one block is sent at several places, and a mix can give the wrong index.
    ///
    /// Known bits, and the outcome's CRC, are those of the first burst. The metric and the mismatch are
    /// those of the sum, and the false alarm is multiplied by the number of guesses at the frame number.
    ///
    /// Nothing is allocated. The first call of a process builds the BCH's code, which takes the time
    /// and the stack of a [`Code::new`]. Calls on other threads wait for that, so a real-time thread
    /// should not make the first call.
    ///
    /// # Errors
    ///
    /// [`Error::BurstCount`], [`Error::FirstOffset`], [`Error::CombiningOption`], [`Error::CellId`],
    /// [`Error::MaxBlocks`], or as [`Decoder::decode`].
    #[cfg(feature = "std")]
    pub fn combine_bch<T: Llr>(
        &mut self,
        options: &Options,
        cell_id: u16,
        max_blocks: u32,
        bursts: &[&[T]],
        frame_offsets: &[u16],
    ) -> Result<(Option<BchPayload>, Outcome), Error> {
        static BCH: LazyLock<Code> = LazyLock::new(|| {
            Code::new(Channel::Bch, PAYLOAD_BITS, CODED_BITS).expect("the BCH's sizes")
        });
        let room = &mut [Llrs::I8(&[]); MAX_BURSTS];
        let erased = room.get_mut(..bursts.len()).ok_or(Error::BurstCount)?;
        erased.iter_mut().zip(bursts).for_each(|(erased, burst)| *erased = T::erase(burst));
        self.combine(
            &BCH,
            options,
            Reception { cell_id, max_blocks, bursts: erased, frame_offsets },
        )
    }

    /// `bch` is the BCH's code. The C interface has no global state, and keeps one in each handle.
    pub(crate) fn combine(
        &mut self,
        bch: &Code,
        options: &Options,
        reception: Reception,
    ) -> Result<(Option<BchPayload>, Outcome), Error> {
        options.check(bch, self.max_list_size())?;
        reception.check(bch, options)?;
        let Reception { cell_id, max_blocks, bursts, frame_offsets } = reception;
        let cell = Cell { cell_id, max_blocks };
        if let [only] = *bursts {
            let mut payload = [0; PAYLOAD_BITS];
            let mut jobs = [Job::new(bch, options, only, &mut payload)];
            self.decode_jobs(bch, options, &mut jobs);
            let mut outcome = jobs[0].outcome;
            return Ok((cell.contents(options, &payload, &mut outcome), outcome));
        }

        let differences = Differences::new(bch, cell)?;
        let (scheduler, spare) = self.scheduler();
        let (sums, recovered) = cast_slice_mut(&mut spare[..BYTES]).split_at_mut(BATCH);
        let recovered = &mut recovered[..bursts.len()];
        let exponent = bursts::recover(scheduler.simd, bursts, options.unweighted, recovered);
        let guesses = Guesses::new(frame_offsets);
        let (differences, flips) = (&differences, [[0; _]; _]);
        let search = Search { scheduler, bch, cell, guesses, differences, recovered, flips };
        let (contents, outcome) = search.run(options, sums);
        Ok((contents, in_callers_units(outcome, exponent)))
    }
}

impl Reception<'_> {
    fn check(&self, bch: &Code, options: &Options) -> Result<(), Error> {
        let count = self.bursts.len();
        if !(1..=MAX_BURSTS).contains(&count) || self.frame_offsets.len() != count {
            return Err(Error::BurstCount);
        }
        if self.frame_offsets[0] != 0 {
            return Err(Error::FirstOffset);
        }
        if self.bursts.iter().any(|burst| burst.len() != options.llr_count(bch)) {
            return Err(Error::LlrCount);
        }
        // With no CRC bit left to check, every guess would yield a payload.
        let is_unchecked = options.strategy != Strategy::CheckAndKeep && options.check_bits == 0;
        if !matches!(options.rnti, Rnti::One(_)) || (is_unchecked && count > 1) {
            return Err(Error::CombiningOption);
        }
        BchPayload::check_cell(self.cell_id, self.max_blocks)
    }
}

/// What the BCH's scrambling depends on, beside the frame number.
#[derive(Clone, Copy)]
struct Cell {
    cell_id: u16,
    max_blocks: u32,
}

impl Cell {
    /// A payload whose block index is not below L_max is no message, and turns `outcome` into a failure.
    fn contents(
        self,
        options: &Options,
        payload: &[u8],
        outcome: &mut Outcome,
    ) -> Option<BchPayload> {
        if !outcome.verdict.has_payload() {
            return None;
        }
        let mut packed = [0; PAYLOAD_BITS / 8];
        options.layout.read(payload, 0, &mut packed, 0, PAYLOAD_BITS);
        // The cell has been checked, so only the block index can be refused.
        let contents = BchPayload::unpack(packed, self.cell_id, self.max_blocks).ok();
        if contents.is_none() {
            let false_alarm = options.false_alarm_limit().map_or(0.0, |_| 1.0);
            let (verdict, refusal) = (Verdict::CrcFailed, Some(Refusal::Crc));
            *outcome = Outcome { verdict, refusal, false_alarm, ..Outcome::default() };
        }
        contents
    }
}

/// Trying the guesses.
struct Search<'a> {
    scheduler: Scheduler<'a>,
    bch: &'a Code,
    cell: Cell,
    guesses: Guesses<'a>,
    differences: &'a Differences,
    recovered: &'a [Steps],
    /// For each burst, its difference from the first under the guess in hand.
    flips: [Codeword; MAX_BURSTS],
}

impl Search<'_> {
    fn run(mut self, options: &Options, sums: &mut [Steps]) -> (Option<BchPayload>, Outcome) {
        let (guesses, room) = (self.guesses, &mut [0; MAX_GUESSES]);
        let unrelated = self.unrelated_magnitude(&mut sums[0]);
        let (ranking, mut due) =
            guesses.rank(room, unrelated, |guess| self.add_up(guess, &mut sums[0]));
        let each = &Options { recovered: true, unweighted: false, ..*options };
        // A codeword counts under one guess only, so all guesses together offer noise as many codewords as one
        // decode does, and the default limit holds as it is. The reported figure counts each guess in full.
        let has_limit = options.false_alarm_limit().is_some();
        let tries = if has_limit { ranking.len() as u32 } else { 1 };
        let order = &Order { tries, ..Order::plain(self.bch, each) };

        let mut failure = Outcome { false_alarm: has_limit.into(), ..Outcome::default() };
        let mut tried = 0;
        while tried < due.clamp(1, ranking.len()) {
            // The likeliest is usually right, and is quicker alone. A full batch costs no more than part of one.
            let end = if tried == 0 { 1 } else { ranking.len().min(tried + BATCH) };
            let batch = &ranking[core::mem::replace(&mut tried, end)..end];
            for (&guess, sum) in batch.iter().zip(&mut *sums) {
                self.add_up(guess as u16, sum);
            }
            let decoded = self.decode(order, &sums[..batch.len()]);
            for (&guess, (payload, mut outcome)) in batch.iter().zip(decoded) {
                if outcome.verdict.has_payload() || outcome.refusal == Some(Refusal::FalseAlarm) {
                    due = ranking.len();
                }
                let contents = self.cell.contents(options, &payload, &mut outcome);
                if contents.is_some_and(|it| guesses.agrees(guess as u16, it.frame_number)) {
                    return (contents, outcome);
                }
                // A codeword that got as far as the limit says more than the guesses that failed the CRC.
                let is_first = failure.refusal.is_none() && outcome.verdict != Verdict::NoSignal;
                if is_first || outcome.refusal == Some(Refusal::FalseAlarm) {
                    (failure.verdict, failure.stop_crc_bit) =
                        (Verdict::CrcFailed, outcome.stop_crc_bit);
                    failure.refusal = outcome.refusal.or(Some(Refusal::Crc));
                }
            }
        }
        (None, failure)
    }

    /// Writes the `sum` under a `guess`, and gives its total magnitude.
    fn add_up(&mut self, guess: u16, sum: &mut Steps) -> u32 {
        for (flips, &offset) in self.flips[1..].iter_mut().zip(&self.guesses.frame_offsets[1..]) {
            *flips = self.differences.between(guess, guess.wrapping_add(offset));
        }
        self.scheduler.simd.run(AddUp { bursts: self.recovered, flips: &self.flips, sum })
    }

    /// The total magnitude of a sum of these bursts, were they unrelated. It is the mean over the signs of a
    /// Hadamard matrix, under which any two bursts agree as often as not.
    fn unrelated_magnitude(&mut self, sum: &mut Steps) -> u32 {
        let rows = self.recovered.len().next_power_of_two();
        let of_row = |row: usize| {
            for (burst, flips) in self.flips[..rows].iter_mut().enumerate() {
                flips.fill(if (burst & row).count_ones() % 2 == 1 { u16::MAX } else { 0 });
            }
            self.scheduler.simd.run(AddUp { bursts: self.recovered, flips: &self.flips, sum })
        };
        (0..rows).map(of_row).sum::<u32>() / rows as u32
    }

    /// A payload and an outcome for each of the `sums`, first in the array.
    fn decode(&mut self, order: &Order, sums: &[Steps]) -> [([u8; PAYLOAD_BITS], Outcome); BATCH] {
        let (mut payloads, mut next) = ([[0; PAYLOAD_BITS]; BATCH], sums.iter());
        let mut jobs = payloads.each_mut().map(|payload| {
            let llrs = next.next().map_or(&[][..], |sum| sum.as_flattened());
            Job::new(self.bch, order.options, Llrs::I16(llrs), payload)
        });
        self.scheduler.decode(order, &mut jobs[..sums.len()]);
        let outcomes = jobs.map(|job| job.outcome);
        core::array::from_fn(|slot| (payloads[slot], outcomes[slot]))
    }
}
