//! Seeded codes, options and frames that lean toward ties, overflow and failure.
//!
//! Only integer arithmetic makes them, so one seed gives the same corpus on every CPU.

use std::fmt;

use nrpolar::Channel::{Bch, Dci, Psbch, Sci1, Sci2, Uci};
use nrpolar::{BitLayout, Code, KnownBits, Options, Precision, Rnti, Strategy};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::{
    LIST_SIZES, Message, PRECISIONS, RNTI, Random, Received, Receiver, STRATEGIES, bits, custom,
    describe,
};
use crate::reference::Chain;

pub const WATCHED_RNTIS: [u16; 3] = [0xFFFF, RNTI, RNTI ^ 0x0100];

/// A batch of frames, and how to decode it.
pub struct Case {
    pub code: Code,
    options: Options<'static>,
    /// The mask and the bits.
    known: Option<(Vec<u8>, Vec<u8>)>,
    frames: Frames,
}

enum Frames {
    I8(Vec<Vec<i8>>),
    I16(Vec<Vec<i16>>),
    F32(Vec<Vec<f32>>),
}

/// `rounds` cases for each strategy, list size and precision. All else is drawn at random.
pub fn cases(rounds: usize, mut random: Random) -> impl Iterator<Item = Case> {
    let kernels = STRATEGIES.into_iter().flat_map(|strategy| {
        LIST_SIZES.into_iter().flat_map(move |list| PRECISIONS.map(|width| (strategy, list, width)))
    });
    let all = std::iter::repeat_n(kernels, rounds).flatten();
    all.map(move |(strategy, list_size, width)| Case::new(strategy, list_size, width, &mut random))
}

impl Case {
    fn new(
        strategy: Strategy,
        list_size: usize,
        precision: Precision,
        random: &mut Random,
    ) -> Self {
        let (code, chain) = any_code(random);
        let options = options!(
            strategy,
            list_size,
            precision,
            check_bits: pick(&[0, 0, 3, 8, 16, 21, 24, 99], random),
            rnti: pick(&[Rnti::One(RNTI), Rnti::One(RNTI), Rnti::AnyOf(&WATCHED_RNTIS), Rnti::Recover], random),
            layout: pick(&[BitLayout::Packed, BitLayout::Unpacked], random),
            ck_current_bit: random.random_ratio(1, 3),
            adaptive: random.random_ratio(1, 4),
            crc_only: pick(&[false, false, false, false, true, true], random),
            max_false_alarm: pick(&[None, None, Some(1.0), Some(0.0078125), Some(1e-9)], random),
            negate: random.random_ratio(1, 4),
            unweighted: random.random_ratio(1, 4),
            recovered: random.random_ratio(1, 4)
        );

        let a = code.payload_bits();
        let (mut mask, known_bits) =
            (bits::random_packed(a, random), bits::random_packed(a, random));
        let has_known = random.random_ratio(1, 4);
        if !has_known {
            mask.fill(0);
        }
        // Counts that leave a register's last row full, half empty and with one frame.
        let count = pick(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 17, 34], random);
        let frames = (0..count).map(|_| {
            let mut payload = bits::random_packed(a, random);
            for (byte, (mask, known)) in payload.iter_mut().zip(mask.iter().zip(&known_bits)) {
                *byte = *byte & !mask | known & mask;
            }
            let rnti = pick(&[RNTI, RNTI, RNTI, RNTI ^ 1, 0xFFFF], random);
            let mut llrs = any_frame(&Message::new(&code, rnti, payload), random);
            if options.negate {
                llrs.iter_mut().for_each(|llr| *llr = -*llr);
            }
            if options.recovered { recover(&chain, &llrs, random) } else { llrs }
        });
        let frames = in_any_type(frames.collect(), random);

        let known = has_known.then(|| match options.layout {
            BitLayout::Packed => (mask, known_bits),
            BitLayout::Unpacked => (bits::unpack(&mask, a), bits::unpack(&known_bits, a)),
        });
        Self { code, options, known, frames }
    }

    pub fn options(&self) -> Options<'_> {
        let known = self.known.as_ref().map(|(mask, bits)| KnownBits { mask, bits });
        options!(self.options => known)
    }

    pub fn decode_batch(&self, receiver: &mut Receiver, options: &Options) -> Vec<Received> {
        receiver.precision = options.precision;
        match &self.frames {
            Frames::I8(frames) => receiver.decode_batch(&self.code, options, frames),
            Frames::I16(frames) => receiver.decode_batch(&self.code, options, frames),
            Frames::F32(frames) => receiver.decode_batch(&self.code, options, frames),
        }
    }

    pub fn decode_each(&self, receiver: &mut Receiver, options: &Options) -> Vec<Received> {
        receiver.precision = options.precision;
        match &self.frames {
            Frames::I8(frames) => receiver.decode_each(&self.code, options, frames),
            Frames::I16(frames) => receiver.decode_each(&self.code, options, frames),
            Frames::F32(frames) => receiver.decode_each(&self.code, options, frames),
        }
    }

    /// The final list of the first frame; empty if there is none, or if it has two blocks.
    pub fn decode_list(&self, receiver: &mut Receiver, options: &Options) -> Vec<Received> {
        receiver.precision = options.precision;
        let code = &self.code;
        let list = match &self.frames {
            _ if code.blocks() == 2 => None,
            Frames::I8(frames) => {
                frames.first().map(|llrs| receiver.decode_list(code, options, llrs))
            }
            Frames::I16(frames) => {
                frames.first().map(|llrs| receiver.decode_list(code, options, llrs))
            }
            Frames::F32(frames) => {
                frames.first().map(|llrs| receiver.decode_list(code, options, llrs))
            }
        };
        list.unwrap_or_default()
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} with {:?}", describe(&self.code), self.options())
    }
}

fn pick<T: Copy>(choices: &[T], random: &mut Random) -> T {
    *choices.choose(random).unwrap()
}

pub fn any_code(random: &mut Random) -> (Code, Chain) {
    loop {
        let (channel, a) = match random.random_range(0..14) {
            0 => (pick(&[Bch, Psbch], random), 32),
            1..=4 => (Dci, random.random_range(1..=140)),
            5 => (pick(&[Sci1, Sci2], random), random.random_range(12..=140)),
            6 | 7 => (Uci, random.random_range(12..20)),
            8 | 9 => (Uci, random.random_range(20..360)),
            10 => (Uci, random.random_range(360..=1706)),
            11 | 12 => {
                let (set, crc_bits) = custom::any_set(1024, random);
                return (Code::custom(&set, crc_bits).unwrap(), Chain::custom(&set, crc_bits));
            }
            _ => {
                let (n, crc_bits) = (32 << random.random_range(0..6), pick(&[6, 11, 24], random));
                let a = random.random_range(1..=n / 2);
                match Code::mother(n, a, crc_bits) {
                    Ok(code) => return (code, Chain::mother(n, a, crc_bits)),
                    Err(_) => continue,
                }
            }
        };
        let g = match channel {
            Bch => 864,
            Psbch => 1782,
            _ if random.random_ratio(1, 20) => random.random_range(4096..=8192),
            _ => random.random_range(a..6 * a + 200),
        };
        if let Ok(code) = Code::new(channel, a, g) {
            return (code, Chain::new(channel, a, g));
        }
    }
}

/// LLRs on a scale of 8 bits, which they may overstep.
fn any_frame(message: &Message, random: &mut Random) -> Vec<i32> {
    let (kind, harm) = (random.random_range(0..8), random.random_range(0..32));
    let mut llrs = message.clean(1, -1);
    for llr in &mut llrs {
        let is_harmed = random.random_ratio(harm, 128);
        let sign = if is_harmed { -*llr } else { *llr };
        *llr = match kind {
            // Hard decisions, or erasures among them: every metric is a small whole number.
            0 => sign,
            1 => *llr + sign,
            2 => 128 * sign,
            3 => sign * pick(&[1, 1, 1, 2, 128], random),
            4 => pick(&[-128, -1, 0, 1, 128], random),
            _ => {
                let noise: i32 = random.random::<[i8; 4]>().into_iter().map(i32::from).sum();
                20 * *llr + noise * harm as i32 / 128
            }
        };
    }
    if random.random_ratio(1, 10) {
        let silent_from = random.random_range(0..llrs.len());
        llrs[silent_from..].fill(0);
    }
    llrs
}

/// The sums are small enough to be exact as floats.
fn recover(chain: &Chain, llrs: &[i32], random: &mut Random) -> Vec<i32> {
    let llrs: Vec<f32> = llrs.iter().map(|&llr| llr as f32).collect();
    let sums = chain.recover_frame(&llrs, pick(&[0.0, 128.0, -128.0, 7.0], random));
    sums.into_iter().map(|sum| sum as i32).collect()
}

fn in_any_type(frames: Vec<Vec<i32>>, random: &mut Random) -> Frames {
    fn convert<T>(frames: &[Vec<i32>], each: impl Fn(i32) -> T) -> Vec<Vec<T>> {
        frames.iter().map(|frame| frame.iter().copied().map(&each).collect()).collect()
    }
    match random.random_range(0..3) {
        0 => Frames::I8(convert(&frames, |llr| llr.clamp(-128, 127) as i8)),
        1 => {
            let scale = pick(&[1, 7, 256, 32768], random);
            Frames::I16(convert(&frames, |llr| {
                llr.saturating_mul(scale).clamp(-32768, 32767) as i16
            }))
        }
        _ => {
            // From denormals to infinities, with a NaN of either sign for some values.
            let exponent = pick(&[0, 60, 120, 247, 254], random);
            Frames::F32(convert(&frames, |llr| {
                let magnitude = match llr.unsigned_abs() {
                    0 => 0,
                    7 => f32::NAN.to_bits(),
                    size => {
                        ((exponent << 23) + (size.min(1024) << 19)).min(f32::INFINITY.to_bits())
                    }
                };
                f32::from_bits(u32::from(llr < 0) << 31 | magnitude)
            }))
        }
    }
}
