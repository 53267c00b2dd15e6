//! Scrambling and descrambling, against a generator that makes a bit at a time.

use nrpolar::{BitLayout, Error, descramble, scramble};
use rand::Rng;

use crate::reference::gold_sequence;
use crate::support::bits::unpack;
use crate::support::random;

/// The bits of the sequence that the library takes off.
fn sequence(c_init: u32, offset: u32, length: usize) -> Vec<u8> {
    let mut llrs = vec![1_i8; length];
    descramble(c_init, offset, &mut llrs).unwrap();
    llrs.iter().map(|&llr| u8::from(llr < 0)).collect()
}

#[test]
fn the_sequence_is_the_standards_for_each_bit_of_c_init_and_at_any_offset() {
    let random = &mut random();
    let drawn: Vec<u32> = (0..200).map(|_| random.random_range(0..1 << 31)).collect();
    for c_init in (0..31).map(|bit| 1 << bit).chain([0, (1 << 31) - 1]).chain(drawn) {
        let offset = random.random_range(0..1 << 17) >> random.random_range(0..=17);
        let length = random.random_range(0..6000);
        let expected = gold_sequence(c_init, offset + length);
        assert_eq!(
            sequence(c_init, offset as u32, length),
            expected[offset..],
            "{c_init}, {offset}"
        );
    }
}

#[test]
fn far_offsets_continue_the_sequence() {
    const PERIOD: u32 = (1 << 31) - 1;
    let c_init = 0x4601_9C41;
    assert_eq!(sequence(c_init, PERIOD, 300), gold_sequence(c_init, 300));
    assert_eq!(sequence(c_init, u32::MAX, 300), gold_sequence(c_init, 301)[1..]);
    for offset in (8..32).map(|power| 1 << power) {
        assert_eq!(sequence(c_init, offset, 200), sequence(c_init, offset - 100, 300)[100..]);
    }
}

#[test]
fn every_value_is_negated_or_kept_at_every_length() {
    fn check<T: nrpolar::Llr>(llrs: Vec<T>, negated: impl Fn(T) -> T, bits_of: impl Fn(T) -> i64) {
        let mut found = llrs.clone();
        descramble(77, 5, &mut found).unwrap();
        for (at, bit) in gold_sequence(77, 5 + llrs.len())[5..].iter().enumerate() {
            let expected = if *bit == 1 { negated(llrs[at]) } else { llrs[at] };
            assert_eq!(bits_of(found[at]), bits_of(expected), "LLR {at} of {}", llrs.len());
        }
    }

    let floats = [0.0, -0.0, 1.5, f32::MIN, f32::INFINITY, f32::NAN, 1e-42];
    for length in (0..=130).chain(1727..=1761) {
        let bytes = [i8::MIN, i8::MAX, 0, -1, 37].into_iter().cycle();
        check(bytes.take(length).collect(), i8::saturating_neg, i64::from);
        let halves = [i16::MIN, i16::MAX, 0, -128, 256].into_iter().cycle();
        check(halves.take(length).collect(), i16::saturating_neg, i64::from);
        let floats = floats.into_iter().cycle().take(length).collect();
        check(floats, |llr| -llr, |llr| llr.to_bits().into());
    }
}

#[test]
fn a_c_init_of_32_bits_is_refused_and_nothing_is_written() {
    for c_init in [1 << 31, u32::MAX] {
        let mut llrs = [9_i16; 100];
        assert_eq!(descramble(c_init, 0, &mut llrs), Err(Error::CInit));
        assert_eq!(llrs, [9; 100]);
    }
}

#[test]
fn scrambling_adds_the_sequence_to_just_the_bits_that_are_counted() {
    let sequence = &gold_sequence(77, 113)[5..];
    let (mut packed, mut unpacked) = ([0xFF; 15], [1; 120]);
    scramble(77, 5, BitLayout::Packed, &mut packed, 108).unwrap();
    scramble(77, 5, BitLayout::Unpacked, &mut unpacked, 108).unwrap();
    let expected: Vec<u8> = sequence.iter().map(|bit| bit ^ 1).chain([1; 12]).collect();
    assert_eq!((unpack(&packed, 120), unpacked.to_vec()), (expected.clone(), expected));

    let before = packed;
    assert_eq!(scramble(77, 5, BitLayout::Packed, &mut packed, 121), Err(Error::CodedBuffer));
    assert_eq!(packed, before);
}
