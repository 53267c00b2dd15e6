//! The guesses at the first burst's frame number, and their order.
//!
//! A bit of the frame number that is the same in every burst adds nothing to their differences, and
//! the decoder finds it. So a guess fixes only the *deciding* bits, and has zeros in the others.

/// Nothing depends on the carry out of the top bit, so that bit never decides.
pub(super) const MAX_GUESSES: usize = 512;
/// The bits of the frame number that choose the scrambling (TS 38.212, 7.1.2).
pub(super) const PHASE_BITS: u16 = 0b110;

/// Each deciding bit halves the frame numbers that a guess stands for. Near the decoding threshold,
/// odds of two are worth about one part in this many of the sum's magnitude.
const PARTS_FOR_A_BIT: u32 = 220;

/// At the threshold the right guess scores 14, 22 and 29 parts above unrelated bursts, for 2, 4 and 16 of them,
/// with a standard deviation of 5, 7 and 8. So 999 times in 1,000 it gains at least 4 - 12 / bursts parts. A
/// guess that does is *promising*.
const LEAST_GAIN_OF_MANY: u32 = 4;
const SHORTFALL_OF_ONE: u32 = 12;

#[derive(Clone, Copy)]
pub(super) struct Guesses<'a> {
    pub frame_offsets: &'a [u16],
}

impl<'a> Guesses<'a> {
    pub(super) fn new(frame_offsets: &'a [u16]) -> Self {
        Self { frame_offsets }
    }

    fn deciding_bits(self, frame_number: u16) -> u16 {
        let offsets = self.frame_offsets.iter();
        let changing = offsets
            .fold(0, |bits, &offset| bits | frame_number ^ frame_number.wrapping_add(offset));
        let phase = if changing & PHASE_BITS == 0 { 0 } else { PHASE_BITS };
        (changing | phase) % MAX_GUESSES as u16
    }

    pub(super) fn agrees(self, guess: u16, frame_number: u16) -> bool {
        frame_number & self.deciding_bits(frame_number) == guess
    }

    /// Every guess, likeliest first, and how many of them are promising. Bursts that are flipped rightly add up
    /// to more, so `magnitude` gives that of a guess's sum, below 2^24. Unrelated bursts add up to `unrelated`.
    pub(super) fn rank(
        self,
        room: &mut [u32],
        unrelated: u32,
        mut magnitude: impl FnMut(u16) -> u32,
    ) -> (&[u32], usize) {
        // Whether a bit decides depends only on the bits below it.
        let mut count = 1;
        room[0] = 0;
        for bit in (0..MAX_GUESSES.ilog2()).map(|place| 1 << place) {
            let without_the_bit = 0..count;
            for at in without_the_bit {
                if self.deciding_bits(room[at] as u16) & bit != 0 {
                    (room[count], count) = (room[at] | u32::from(bit), count + 1);
                }
            }
        }
        let (ranking, mut bits_of_all, guess_bits) =
            (&mut room[..count], 0, MAX_GUESSES as u32 - 1);
        for entry in ranking.iter_mut() {
            let bits = self.deciding_bits(*entry as u16).count_ones();
            *entry |= !(magnitude(*entry as u16) * (PARTS_FOR_A_BIT - bits)) & !guess_bits;
            bits_of_all += bits * (MAX_GUESSES as u32 >> bits);
        }
        ranking.sort_unstable();

        // In 512ths of a part, since `bits_of_all` counts the deciding bits of 512 frame numbers.
        let least_gain = 512 * LEAST_GAIN_OF_MANY;
        let shortfall = 512 * SHORTFALL_OF_ONE / self.frame_offsets.len() as u32;
        let parts = 512 * PARTS_FOR_A_BIT - bits_of_all + least_gain - shortfall;
        let least_score = (u64::from(unrelated) * u64::from(parts) / 512) as u32;
        let promising = ranking.partition_point(|&entry| !entry >= least_score);
        ranking.iter_mut().for_each(|entry| *entry &= guess_bits);
        (ranking, promising)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::BchPayload;

    #[test]
    fn two_frame_numbers_share_a_guess_just_if_their_bursts_differ_alike() {
        let payload = |frame_number: u16| {
            let fields = BchPayload { frame_number: frame_number % 1024, ..BchPayload::default() };
            u32::from_be_bytes(fields.pack(321, 8).unwrap())
        };
        let spacings: [(&[u16], usize); 11] = [
            (&[0, 0, 1024], 1),
            (&[0, 512], 1),
            (&[0, 1], 11),
            (&[0, 2], 10),
            (&[0, 2, 4, 6], 22),
            (&[0, 2, 4, 6, 8, 10, 12, 14], 43),
            (&[0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30], 76),
            (&[0, 16, 32, 48], 13),
            (&[0, 1023, 1], 20),
            (&[0, 3, 10, 701, 65535], 228),
            (&[0, 1, 2, 4, 8, 16, 32, 64, 128, 256], 512),
        ];
        for (offsets, expected) in spacings {
            let (guesses, room) = (Guesses::new(offsets), &mut [0; MAX_GUESSES]);
            let (ranking, _) = guesses.rank(room, 1000, |_| 1000);
            let mut guess_of = HashMap::new();
            for first in 0..1024_u16 {
                let later = offsets.iter().map(|&offset| payload(first.wrapping_add(offset)));
                let differences: Vec<u32> = later.map(|later| later ^ payload(first)).collect();
                let agreeing = ranking.iter().filter(|&&guess| guesses.agrees(guess as u16, first));
                let [guess] = agreeing.collect::<Vec<_>>()[..] else {
                    panic!("{offsets:?} {first}")
                };
                assert_eq!(*guess_of.entry(differences).or_insert(guess), guess, "{offsets:?}");
            }
            assert_eq!(ranking.len(), guess_of.len(), "{offsets:?}");
            assert_eq!(ranking.len(), expected, "{offsets:?}");
        }
    }
}
