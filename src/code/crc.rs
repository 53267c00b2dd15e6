//! The three CRCs of the polar chain (TS 38.212, 5.1).

use super::MAX_LENGTH;
use super::positions::WORD;

/// A CRC whose register starts at zero, with nothing reflected or inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Crc {
    Crc24C = 24,
    Crc11 = 11,
    Crc6 = 6,
    /// The generator 1, which leaves no remainder: for a custom code without a CRC.
    Absent = 0,
}

/// The remainder of each value of a byte, at the top of 32 bits. CRC11 covers the longest messages, so it has a table
/// for each byte of a 32-bit word, lowest first.
static REMAINDERS_OF_24C: [[u32; 256]; 1] = Crc::Crc24C.byte_remainders();
static REMAINDERS_OF_11: [[u32; 256]; 4] = Crc::Crc11.byte_remainders();
static REMAINDERS_OF_6: [[u32; 256]; 1] = Crc::Crc6.byte_remainders();

/// One byte of D^n modulo a generator, for n from 1023 down to 0, and then 16 zeros.
type PowerBytes = [u8; MAX_LENGTH + WORD];

static POWERS: [PowerBytes; 7] = [
    Crc::Crc24C.power_bytes(0),
    Crc::Crc24C.power_bytes(1),
    Crc::Crc24C.power_bytes(2),
    Crc::Crc11.power_bytes(0),
    Crc::Crc11.power_bytes(1),
    Crc::Crc6.power_bytes(0),
    [0; _],
];

impl Crc {
    pub(super) fn with_bits(bits: usize) -> Option<Self> {
        [Self::Crc24C, Self::Crc11, Self::Crc6, Self::Absent]
            .into_iter()
            .find(|crc| crc.bits() == bits)
    }

    pub(crate) const fn bits(self) -> usize {
        self as usize
    }

    /// The generator without its top term, at the top of 32 bits.
    const fn generator(self) -> u32 {
        let terms = match self {
            Self::Crc24C => 0xB2_B117,
            Self::Crc11 => 0x621,
            Self::Crc6 => 0x21,
            Self::Absent => return 0,
        };
        terms << (32 - self.bits())
    }

    /// Multiplies a remainder, held at the top of 32 bits, by D.
    const fn step(self, remainder: u32) -> u32 {
        (remainder << 1) ^ ((remainder >> 31) * self.generator())
    }

    const fn byte_remainders<const BYTES: usize>(self) -> [[u32; 256]; BYTES] {
        let mut tables = [[0; 256]; BYTES];
        let mut byte = 0;
        while byte < 256 {
            let (mut remainder, mut steps) = ((byte as u32) << 24, 0);
            while steps < 8 * BYTES {
                remainder = self.step(remainder);
                tables[steps / 8][byte] = remainder;
                steps += 1;
            }
            byte += 1;
        }
        tables
    }

    /// The CRC of the first `bits` bits of `packed`, first CRC bit highest.
    #[inline]
    pub(crate) fn of(self, packed: &[u8], bits: usize) -> u32 {
        let tables: &[_] = match self {
            Self::Crc24C => &REMAINDERS_OF_24C,
            Self::Crc11 => &REMAINDERS_OF_11,
            Self::Crc6 => &REMAINDERS_OF_6,
            Self::Absent => return 0,
        };
        let (mut remainder, mut bytes) = (0_u32, &packed[..bits / 8]);
        while let ([_, _, _, _], Some((word, rest))) = (tables, bytes.split_first_chunk::<4>()) {
            let of_byte =
                |at: usize| tables[3 - at][usize::from(remainder.to_be_bytes()[at] ^ word[at])];
            (remainder, bytes) = (of_byte(0) ^ of_byte(1) ^ of_byte(2) ^ of_byte(3), rest);
        }
        for &byte in bytes {
            remainder = remainder << 8 ^ tables[0][usize::from((remainder >> 24) as u8 ^ byte)];
        }
        let rest = bits % 8;
        if rest != 0 {
            let top = (remainder >> 24) as u8 ^ packed[bits / 8];
            remainder = remainder << rest ^ tables[0][usize::from(top >> (8 - rest))];
        }
        remainder >> (32 - self.bits())
    }

    const fn power_bytes(self, byte: usize) -> PowerBytes {
        let (mut bytes, mut power, mut entry) = ([0; _], 1 << (32 - self.bits()), MAX_LENGTH);
        while entry > 0 {
            entry -= 1;
            bytes[entry] = (power >> (32 - self.bits()) >> (8 * byte)) as u8;
            power = self.step(power);
        }
        bytes
    }

    /// For each byte of the syndrome, lowest first: what each of `bits` bits adds to it, where those are
    /// a message followed by its CRC. Then come 16 zeros, so that a vector can be read at any bit.
    #[inline(always)]
    pub(super) fn columns(self, bits: usize) -> [&'static [u8]; 3] {
        let [low, middle, high] = match self {
            Self::Crc24C => [0, 1, 2],
            Self::Crc11 => [3, 4, 6],
            Self::Crc6 => [5, 6, 6],
            Self::Absent => [6, 6, 6],
        };
        let first = MAX_LENGTH - bits;
        [&POWERS[low][first..], &POWERS[middle][first..], &POWERS[high][first..]]
    }

    /// What 24 ones add to the CRC if they come before `bits` bits of message and CRC (7.3.2).
    pub(super) fn of_ones_prefix(self, bits: usize) -> u32 {
        let sum = |bytes: &[u8]| bytes[..24].iter().fold(0, |sum, byte| sum ^ byte);
        let [low, middle, high] = self.columns(24 + bits).map(sum);
        u32::from_le_bytes([low, middle, high, 0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ones_prefix_of_a_39_bit_dci_gives_the_known_crc() {
        assert_eq!(Crc::Crc24C.of(&[0xFF, 0xFF, 0xFF, 0, 0, 0, 0, 0], 24 + 39), 0xCE_D075);
        assert_eq!(Crc::Crc24C.of_ones_prefix(39 + 24), 0xCE_D075);
    }

    #[test]
    fn the_byte_table_agrees_with_the_column_of_each_bit() {
        let message = [0x9E_u8, 0x37, 0x79, 0xB9, 0x7F, 0x4A, 0x7C, 0x15, 0xF3, 0x9C, 0xC0, 0x60];
        for crc in [Crc::Crc24C, Crc::Crc11, Crc::Crc6, Crc::Absent] {
            for bits in 1..=96 {
                let columns = crc.columns(bits + crc.bits());
                let by_bits = (0..bits)
                    .filter(|bit| message[bit / 8] << (bit % 8) >= 0x80)
                    .map(|bit| {
                        u32::from_le_bytes([columns[0][bit], columns[1][bit], columns[2][bit], 0])
                    })
                    .fold(0, |sum, column| sum ^ column);
                assert_eq!(crc.of(&message, bits), by_bits);
            }
        }
    }
}
