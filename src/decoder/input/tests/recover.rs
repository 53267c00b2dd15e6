use rand::Rng;
use wide::bytemuck::{Zeroable, bytes_of_mut, cast_slice};

use super::super::{Block, Memory, Recovered, Spread, Width, fill_wide_root, prepare, spread_of};
use super::{any_code, as_bytes, block_of, leaning, on_every_backend};
use crate::code::tables::SUB_BLOCK_INTERLEAVER;
use crate::simd::Isa;
use crate::{Channel, Code, RateMatching};

/// TS 38.212, 5.4.1, backwards and one bit at a time.
fn plain_recovery(code: &Code, llrs: &[i16]) -> Vec<i16> {
    let (count, length) = (llrs.len(), code.length());
    let mut order: Vec<usize> = (0..count).collect();
    if code.shape.channel_interleaved {
        let side = (1..).find(|side| side * (side + 1) / 2 >= count).unwrap();
        let columns: Vec<usize> = (0..side).flat_map(|row| 0..side - row).collect();
        order.sort_by_key(|&selected| columns[selected]);
    }
    let first = if code.rate_matching() == RateMatching::Puncturing { length - count } else { 0 };
    let (mut sums, run) = (vec![0_i16; length], length / 32);
    for (selected, &llr) in order.into_iter().zip(llrs) {
        let index = (first + selected) % length;
        let sum = &mut sums[usize::from(SUB_BLOCK_INTERLEAVER[index / run]) * run + index % run];
        *sum = sum.checked_add(llr).unwrap();
    }
    sums
}

#[derive(Debug, PartialEq)]
struct Output {
    recovered: Vec<i16>,
    root: Option<(Spread, Vec<u8>)>,
}

/// Prepares a block in memory that is full of junk.
fn output_of<I: Isa>(block: &Block, width: Width) -> Output {
    let (mut memory, mut recovered) = (Box::new(Memory::zeroed()), Recovered::zeroed());
    bytes_of_mut(&mut *memory).fill(0x55);
    bytes_of_mut(&mut recovered).fill(0x55);
    let (length, mut stages) = (block.shape.length, [0x55; _]);
    let has_signal = prepare::<I>(block, width, &mut memory, &mut recovered, &mut stages);
    let root = has_signal.then(|| {
        let spread = spread_of::<I>(block, &recovered, 32);
        let is_wide = width != Width::Bytes || spread.needs_16_bits(1);
        if is_wide {
            fill_wide_root::<I>(block, width, &mut memory, &recovered, &mut stages);
        }
        let bytes = length << u32::from(is_wide);
        (spread, stages[bytes..2 * bytes].to_vec())
    });
    let recovered = match recovered.lane_bytes {
        1 => cast_slice::<_, i8>(&recovered.llrs)[..length].iter().map(|&llr| llr.into()).collect(),
        _ => recovered.llrs[..length].to_vec(),
    };
    Output { recovered, root }
}

const WIDTHS: [Width; 3] = [Width::Bytes, Width::Wide, Width::FarReaching];

on_every_backend! {
    fn every_triangle_is_undone<I>(random) {
        let full = (6..=128).map(|side| side * (side + 1) / 2);
        for count in (21..200).chain(full.flat_map(|full| [full - 1, full, full + 1])) {
            let code = Code::new(Channel::Uci, 12, count.clamp(21, 8192)).unwrap();
            let llrs: Vec<i16> = (0..code.coded_bits()).map(|_| random.random_range(-128..128)).collect();
            let expected = plain_recovery(&code, &llrs);
            assert_eq!(output_of::<I>(&block_of(&code, &llrs), Width::Bytes).recovered, expected);
            let bytes = as_bytes(&llrs);
            assert_eq!(output_of::<I>(&block_of(&code, &bytes), Width::Bytes).recovered, expected);
        }
    }
}

on_every_backend! {
    fn the_same_numbers_give_the_same_root_however_they_come<I>(random) {
        for turn in 0..1000 {
            let (code, width) = (any_code(random), WIDTHS[turn % 3]);
            let llrs = leaning(code.coded_bits(), -128, 127, random);
            let expected = output_of::<I>(&block_of(&code, &llrs), width);
            assert_eq!(expected.recovered, plain_recovery(&code, &llrs), "{code:?}");
            assert_eq!(output_of::<I>(&block_of(&code, &as_bytes(&llrs)), width), expected, "{code:?}");

            let mut with_junk = expected.recovered.clone();
            code.shortened.iter().for_each(|position| with_junk[position] = random.random());
            let block = Block { is_recovered: true, ..block_of(&code, &with_junk) };
            assert_eq!(output_of::<I>(&block, width), expected, "{code:?}");

            let negated: Vec<_> = llrs.iter().map(|llr| -llr).collect();
            let block = Block { is_negated: true, ..block_of(&code, &negated) };
            assert_eq!(output_of::<I>(&block, width).root, expected.root, "{code:?}");
        }
    }
}
