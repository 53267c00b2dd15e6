//! A table for moving between the positions of an octet and the bits that they carry.

use super::positions::OCTET;

/// The rank of a position that is not chosen. It is high enough for a shuffle to give 0.
const NO_RANK: u8 = 0x80;

/// Describes a choice among the 8 positions of an octet.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// For each chosen position, how many chosen ones come before it.
    pub ranks: [u8; OCTET],
    /// The chosen positions in increasing order, followed by zeros.
    pub positions: [u8; OCTET],
}

/// The index has a bit for each position that is chosen.
pub(super) static CHOICES: [Choice; 256] = {
    let mut choices = [Choice { ranks: [NO_RANK; OCTET], positions: [0; OCTET] }; 256];
    let mut entry = 0;
    while entry < 256 * OCTET {
        let (chosen, position) = (entry / OCTET, entry % OCTET);
        if chosen >> position & 1 == 1 {
            let rank = (chosen % (1 << position)).count_ones();
            choices[chosen].ranks[position] = rank as u8;
            choices[chosen].positions[rank as usize] = position as u8;
        }
        entry += 1;
    }
    choices
};
