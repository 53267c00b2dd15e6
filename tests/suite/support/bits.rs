//! Bits one a byte, and packed with the first on top.

use rand::Rng;

use super::Random;

pub fn pack(bits: &[u8]) -> Vec<u8> {
    let byte = |eight: &[u8]| eight.iter().zip((0..8).rev()).map(|(bit, at)| bit << at).sum();
    bits.chunks(8).map(byte).collect()
}

pub fn unpack(bytes: &[u8], count: usize) -> Vec<u8> {
    (0..count).map(|bit| bytes[bit / 8] >> (7 - bit % 8) & 1).collect()
}

pub fn from_hex(hex: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).expect("hexadecimal");
    (0..hex.len()).step_by(2).map(byte).collect()
}

/// `count` random bits, packed, with zeros for padding.
pub fn random_packed(count: usize, random: &mut Random) -> Vec<u8> {
    let mut bytes = vec![0; count.div_ceil(8)];
    random.fill(&mut bytes[..]);
    bytes[(count - 1) / 8] &= 0xFF << (count.wrapping_neg() % 8);
    bytes
}
