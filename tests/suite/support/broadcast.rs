//! A cell that sends one SS/PBCH block again and again, while its frame number counts on.

use nrpolar::{BchPayload, Code, Llr, Options, Outcome};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::{Awgn, Message, Random, Receiver};

pub const MAX_BLOCKS: [u32; 5] = [4, 8, 10, 20, 64];
/// Every 20 ms.
pub const USUAL_OFFSETS: [u16; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];

pub struct Broadcast<'a> {
    pub cell_id: u16,
    pub max_blocks: u32,
    pub frame_offsets: &'a [u16],
    /// The contents of the first burst.
    pub first: BchPayload,
    pub bursts: Vec<Message<'a>>,
}

impl<'a> Broadcast<'a> {
    /// From a random cell, with random contents but for the first burst's frame number.
    pub fn new(
        bch: &'a Code,
        frame_number: u16,
        frame_offsets: &'a [u16],
        random: &mut Random,
    ) -> Self {
        let (cell_id, max_blocks) =
            (random.random_range(0..=1007), *MAX_BLOCKS.choose(random).unwrap());
        let fields = BchPayload {
            mib: random.random(),
            frame_number,
            half_frame: random.random(),
            block_index: random.random_range(0..max_blocks as u8),
            k_ssb_msb: random.random(),
            reserved_bits: random.random_range(0..2),
        };
        let payload_at = |offset: u16| {
            let frame_number = frame_number.wrapping_add(offset) % 1024;
            BchPayload { frame_number, ..fields }.pack(cell_id, max_blocks).unwrap()
        };
        let bursts =
            frame_offsets.iter().map(|&offset| Message::new(bch, 0, payload_at(offset).into()));
        let first = BchPayload::unpack(payload_at(0), cell_id, max_blocks).unwrap();
        Self { cell_id, max_blocks, frame_offsets, first, bursts: bursts.collect() }
    }

    /// Each burst at this Es/N0 of BPSK, in dB.
    pub fn noisy(&self, es_n0: f32, random: &mut Random) -> Vec<Vec<f32>> {
        self.bursts.iter().map(|burst| burst.noisy(Awgn::at(es_n0), random)).collect()
    }

    pub fn combine<T: Llr>(
        &self,
        receiver: &mut Receiver,
        options: &Options,
        bursts: &[Vec<T>],
    ) -> (Option<BchPayload>, Outcome) {
        let options = options!(*options => precision: receiver.precision);
        let bursts: Vec<&[T]> = bursts.iter().map(Vec::as_slice).collect();
        let combined = receiver.decoder.combine_bch(
            &options,
            self.cell_id,
            self.max_blocks,
            &bursts,
            self.frame_offsets,
        );
        combined.unwrap()
    }
}

/// A burst of noise alone, as strong as that of [`Broadcast::noisy`].
pub fn noise(es_n0: f32, random: &mut Random) -> Vec<f32> {
    let channel = Awgn::at(es_n0);
    (0..864).map(|_| channel.noise(random)).collect()
}
