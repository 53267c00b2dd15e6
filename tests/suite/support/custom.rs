//! Information sets that 5G never has.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Random;

/// The arguments of [`Code::custom`](nrpolar::Code::custom), with a length of up to `longest`.
pub fn any_set(longest: usize, random: &mut Random) -> (Vec<bool>, usize) {
    loop {
        let n = 1_usize << random.random_range(5..=longest.ilog2());
        let (kind, sixteenths) = (random.random_range(0..4), random.random_range(1..=16));
        let run = 1 << random.random_range(1..n.ilog2());
        let mut is_run_chosen = false;
        let is_chosen = |position: usize| match kind {
            // Any shape of node.
            0 => random.random_ratio(sixteenths, 16),
            // Whole nodes, full or frozen, in any order.
            1 => {
                if position.is_multiple_of(run) {
                    is_run_chosen = random.random_ratio(sixteenths, 16);
                }
                is_run_chosen
            }
            // A few lone bits, anywhere.
            2 => random.random_ratio(sixteenths, n as u32),
            // A good code with flaws.
            _ => (2 * position.count_ones() > n.ilog2()) != random.random_ratio(1, 16),
        };
        let mut is_information: Vec<bool> = (0..n).map(is_chosen).collect();
        is_information[0] |= random.random_ratio(1, 8);
        let crc_bits = *[0, 0, 6, 11, 24].choose(random).unwrap();
        if is_information.iter().filter(|&&is_chosen| is_chosen).count() > crc_bits {
            return (is_information, crc_bits);
        }
    }
}

/// A set in digits, for a failure message.
pub fn describe(is_information: &[bool], crc_bits: usize) -> String {
    let digits: String =
        is_information.iter().map(|&is_set| if is_set { '1' } else { '0' }).collect();
    format!("{digits} with CRC{crc_bits}")
}
