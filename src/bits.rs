//! Moving runs of bits between the caller's buffers and packed ones.

use crate::Error;

/// How bits lie in a buffer of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BitLayout {
    /// Eight bits a byte, the first in the top bit. Padding bits are written as zeros.
    #[default]
    Packed,
    /// One bit, 0 or 1, a byte.
    Unpacked,
}

/// Multiplying by this moves bit 0 of byte `i` to bit `63 - i`, and bit `7 - i` to the top of byte `i`.
const DIAGONAL: u64 = 0x8040_2010_0804_0201;

/// As `copy_from_slice`. Most payloads have under 32 bytes, and a call into libc would cost more than their copy.
#[inline(always)]
pub(crate) fn copy_payload<T: Copy>(to: &mut [T], from: &[T]) {
    #[inline(always)]
    fn both_ends<T: Copy, const N: usize>(to: &mut [T], from: &[T]) {
        let last = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[last..][..N].copy_from_slice(&from[last..]);
    }

    match from.len() {
        4..=8 => both_ends::<T, 4>(to, from),
        9..=16 => both_ends::<T, 8>(to, from),
        2..4 => both_ends::<T, 2>(to, from),
        17..=32 => both_ends::<T, 16>(to, from),
        _ => to.copy_from_slice(from),
    }
}

/// Fills a payload with one value, as quickly.
#[inline(always)]
pub(crate) fn fill_payload<T: Copy>(payload: &mut [T], value: T) {
    match [value; 32].get(..payload.len()) {
        Some(values) => copy_payload(payload, values),
        None => payload.fill(value),
    }
}

impl BitLayout {
    /// The bytes that `bits` bits take.
    pub const fn bytes_for(self, bits: usize) -> usize {
        match self {
            Self::Packed => bits.div_ceil(8),
            Self::Unpacked => bits,
        }
    }

    /// Checks that `input` holds a payload of `bits` bits.
    pub(crate) fn check_payload(self, input: &[u8], bits: usize) -> Result<(), Error> {
        let used = input.get(..self.bytes_for(bits)).ok_or(Error::PayloadBuffer)?;
        if self == Self::Unpacked && used.iter().fold(0, |all, bit| all | bit) > 1 {
            return Err(Error::BitValue);
        }
        Ok(())
    }

    /// Packs `count` bits of `input`, from bit `from` on, into `packed` from bit `to` on.
    #[inline(always)]
    pub(crate) fn read(
        self,
        input: &[u8],
        from: usize,
        packed: &mut [u8],
        to: usize,
        count: usize,
    ) {
        match self {
            Self::Packed => copy(input, from, packed, to, count),
            Self::Unpacked => pack(&input[from..from + count], packed, to),
        }
    }

    /// Writes `count` bits of `packed`, from bit `from` on, into `output` from bit `to` on.
    pub(crate) fn write(
        self,
        packed: &[u8],
        from: usize,
        output: &mut [u8],
        to: usize,
        count: usize,
    ) {
        match self {
            Self::Packed => copy(packed, from, output, to, count),
            Self::Unpacked => {
                let spread = |eighth: usize| {
                    let byte = u64::from(byte_at(packed, from + 8 * eighth));
                    (byte.wrapping_mul(DIAGONAL) >> 7 & 0x0101_0101_0101_0101).to_le_bytes()
                };
                let (eights, rest) = output[to..to + count].as_chunks_mut::<8>();
                for (eighth, eight) in eights.iter_mut().enumerate() {
                    *eight = spread(eighth);
                }
                rest.copy_from_slice(&spread(eights.len())[..rest.len()]);
            }
        }
    }
}

/// Packs `bits`, one a byte, into `packed` from bit `to` on.
#[inline(never)]
fn pack(bits: &[u8], packed: &mut [u8], mut to: usize) {
    let (eights, rest) = bits.as_chunks::<8>();
    for &eight in eights {
        let byte = (u64::from_le_bytes(eight).wrapping_mul(DIAGONAL) >> 56) as u8;
        copy(&[byte], 0, packed, to, 8);
        to += 8;
    }
    let byte = rest.iter().zip((0..8).rev()).fold(0, |byte, (bit, at)| byte | bit << at);
    copy(&[byte], 0, packed, to, rest.len());
}

/// The eight bits from bit `from` on, with zeros past the end.
#[inline]
fn byte_at(packed: &[u8], from: usize) -> u8 {
    let byte = |index: usize| packed.get(index).copied().unwrap_or(0);
    (u16::from_be_bytes([byte(from / 8), byte(from / 8 + 1)]) << (from % 8) >> 8) as u8
}

/// Copies packed bits. Those before `to` stay, and the rest of the last byte becomes zeros.
#[inline(always)]
fn copy(source: &[u8], from: usize, target: &mut [u8], to: usize, count: usize) {
    if count == 0 {
        return;
    }
    let target = &mut target[to / 8..(to + count).div_ceil(8)];
    let kept = to % 8;
    if kept == 0 && from.is_multiple_of(8) {
        copy_payload(target, &source[from / 8..][..target.len()]);
    } else {
        copy_shifted(source, from, target, kept);
    }
    target[target.len() - 1] &= 0xFF << ((to + count).wrapping_neg() % 8);
}

/// Fills `target` after its first `kept` bits.
#[inline(never)]
fn copy_shifted(source: &[u8], from: usize, target: &mut [u8], kept: usize) {
    target[0] = target[0] & !(0xFF >> kept) | byte_at(source, from) >> kept;
    for (index, byte) in target.iter_mut().enumerate().skip(1) {
        *byte = byte_at(source, from + 8 * index - kept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unpack(bytes: &[u8]) -> Vec<u8> {
        (0..8 * bytes.len()).map(|bit| bytes[bit / 8] >> (7 - bit % 8) & 1).collect()
    }

    #[test]
    fn every_alignment_moves_the_same_bits() {
        let packed = [0xB4, 0x6D, 0x1F, 0xE2, 0x97];
        let bits = unpack(&packed);
        for (from, to, count) in (0..10 * 10 * 28).map(|n| (n % 10, n / 10 % 10, 1 + n / 100)) {
            let mut expected = [&vec![1; to], &bits[from..from + count]].concat();
            let mut unpacked = [1; 40];
            BitLayout::Unpacked.write(&packed, from, &mut unpacked, to, count);
            assert_eq!(unpacked[..to + count], expected);
            assert!(unpacked[to + count..].iter().all(|&bit| bit == 1));

            expected.resize((to + count).next_multiple_of(8), 0);
            expected.resize(40, 1);
            for (layout, input) in [(BitLayout::Packed, &packed[..]), (BitLayout::Unpacked, &bits)]
            {
                let mut output = [0xFF; 5];
                layout.read(input, from, &mut output, to, count);
                assert_eq!(unpack(&output), expected);
            }
        }
    }
}
