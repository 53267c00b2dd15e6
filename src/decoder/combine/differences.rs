//! The codeword by which two bursts differ, from their frame numbers.

use super::guesses::PHASE_BITS;
use super::{CODED_BITS, Cell, LENGTH};
use crate::code::positions::set_bits;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::{BchPayload, BitLayout, Code, Error};

/// In codeword order, with the first bit of each 16 on top.
pub(super) type Codeword = [u16; LENGTH / 16];

const FRAME_NUMBER_BITS: usize = 10;

pub(super) struct Differences {
    /// The codewords of an empty message under each of the four scramblings.
    phases: [Codeword; 4],
    /// What each other bit of the frame number adds.
    bits: [Codeword; FRAME_NUMBER_BITS],
}

impl Differences {
    pub(super) fn new(bch: &Code, cell: Cell) -> Result<Self, Error> {
        let mut differences = Self { phases: [[0; _]; _], bits: [[0; _]; _] };
        for (phase, codeword) in (0..).zip(&mut differences.phases) {
            let empty = BchPayload { frame_number: phase << 1, ..BchPayload::default() };
            *codeword = encode(bch, empty.pack(cell.cell_id, cell.max_blocks)?);
        }
        for bit in set_bits(other_bits(u16::MAX)) {
            differences.bits[bit] = encode(bch, BchPayload::place_of_frame_number_bit(bit));
        }
        Ok(differences)
    }

    /// Frame numbers count modulo 1024.
    pub(super) fn between(&self, first: u16, second: u16) -> Codeword {
        let phase = |frame_number: u16| &self.phases[usize::from((frame_number & PHASE_BITS) >> 1)];
        let mut difference = *phase(first);
        let changes = set_bits(other_bits(first ^ second)).map(|bit| &self.bits[bit]);
        for change in changes.chain([phase(second)]) {
            difference.iter_mut().zip(change).for_each(|(word, change)| *word ^= change);
        }
        difference
    }
}

fn other_bits(frame_number: u16) -> u64 {
    u64::from(frame_number & !PHASE_BITS) % (1 << FRAME_NUMBER_BITS)
}

fn encode(bch: &Code, payload: [u8; 4]) -> Codeword {
    let (mut coded, mut codeword) = ([0; CODED_BITS / 8], [0; _]);
    bch.encode_checked(0, BitLayout::Packed, &payload, &mut coded);
    for (&run, place) in coded.as_chunks().0.iter().zip(SUB_BLOCK_INTERLEAVER) {
        codeword[usize::from(place)] = u16::from_be_bytes(run);
    }
    codeword
}
