//! The three CRCs of the polar chain (TS 38.212, 5.1).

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

/// For each CRC, the remainder of each byte, at the top of 32 bits.
static BYTE_REMAINDERS: [[u32; 256]; 3] =
    [Crc::Crc24C.byte_remainders(), Crc::Crc11.byte_remainders(), Crc::Crc6.byte_remainders()];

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

    const fn byte_remainders(self) -> [u32; 256] {
        let mut table = [0; 256];
        let mut byte = 0;
        while byte < 256 {
            table[byte] = (byte as u32) << 24;
            let mut steps = 0;
            while steps < 8 {
                table[byte] = self.step(table[byte]);
                steps += 1;
            }
            byte += 1;
        }
        table
    }

    /// The CRC of the first `bits` bits of `packed`, first CRC bit highest.
    pub(crate) fn of(self, packed: &[u8], bits: usize) -> u32 {
        let table = match self {
            Self::Crc24C => &BYTE_REMAINDERS[0],
            Self::Crc11 => &BYTE_REMAINDERS[1],
            Self::Crc6 => &BYTE_REMAINDERS[2],
            Self::Absent => return 0,
        };
        let mut remainder = 0_u32;
        for &byte in &packed[..bits / 8] {
            remainder = remainder << 8 ^ table[usize::from((remainder >> 24) as u8 ^ byte)];
        }
        let rest = bits % 8;
        if rest != 0 {
            let top = (remainder >> 24) as u8 ^ packed[bits / 8];
            remainder = remainder << rest ^ table[usize::from(top >> (8 - rest))];
        }
        remainder >> (32 - self.bits())
    }

    /// What each message bit adds to the CRC, from the message's last bit backwards.
    pub(super) fn contributions(self) -> impl Iterator<Item = u32> {
        core::iter::successors(Some(self.generator()), move |&remainder| Some(self.step(remainder)))
            .map(move |remainder| remainder.unbounded_shr(32 - self.bits() as u32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ones_prefix_of_a_39_bit_dci_gives_the_known_crc() {
        assert_eq!(Crc::Crc24C.of(&[0xFF, 0xFF, 0xFF, 0, 0, 0, 0, 0], 24 + 39), 0xCE_D075);
    }

    #[test]
    fn the_byte_table_agrees_with_the_contribution_of_each_bit() {
        let message = [0x9E_u8, 0x37, 0x79, 0xB9, 0x7F];
        for crc in [Crc::Crc24C, Crc::Crc11, Crc::Crc6, Crc::Absent] {
            for bits in 1..=40 {
                let by_bits = (0..bits)
                    .rev()
                    .zip(crc.contributions())
                    .filter(|(bit, _)| message[bit / 8] << (bit % 8) >= 0x80)
                    .fold(0, |sum, (_, contribution)| sum ^ contribution);
                assert_eq!(crc.of(&message, bits), by_bits);
            }
        }
    }
}
