//! The pseudo-random sequence of TS 38.211, 5.2.1, made 64 bits at a time.
//!
//! It is the sum of two sequences, from their bit 1600 on:
//!
//! ```text
//! x1(n + 31) = x1(n + 3) + x1(n)                          starts with 1, 0, 0, ...
//! x2(n + 31) = x2(n + 3) + x2(n + 2) + x2(n + 1) + x2(n)  starts with the bits of c_init
//! ```
//!
//! Over GF(2), squaring a polynomial doubles each exponent. So the same sums hold with every distance
//! four times as long, as in x1(n + 124) = x1(n + 12) + x1(n), and 128 known bits give the next 64.

/// The bits of each shift register, and so of c_init.
pub(super) const DEGREE: u32 = 31;
/// N_c: the bits that the standard throws away.
const WARM_UP_BITS: u32 = 1600;

type First = Window<0b1001>;
type Second = Window<0b1111>;

/// x2 is linear in c_init. This holds its window at bit 1600 for each value of each 4 bits of c_init.
static SECOND_STARTS: [[u128; 16]; 8] = {
    let mut starts = [[0; 16]; 8];
    let mut entry = 0;
    while entry < 8 * 16 {
        let c_init = ((entry % 16) << (entry / 16 * 4)) as u32 % (1 << DEGREE);
        starts[entry / 16][entry % 16] = Second::from_seed(c_init).skip(WARM_UP_BITS).0;
        entry += 1;
    }
    starts
};

/// A generator of the Gold sequence.
pub(crate) struct Gold {
    first: First,
    second: Second,
}

impl Gold {
    /// Starts at the sequence's bit 0. `c_init` is below 2^31.
    #[inline]
    pub(crate) fn new(c_init: u32) -> Self {
        let starts = SECOND_STARTS.iter().enumerate();
        let second = starts
            .fold(0, |sum, (digit, starts)| sum ^ starts[(c_init >> (4 * digit)) as usize % 16]);
        Self { first: const { First::from_seed(1).skip(WARM_UP_BITS) }, second: Window(second) }
    }

    /// Jumps ahead, in a time that grows with the logarithm of `bits`.
    #[inline]
    pub(super) fn skip(self, bits: u32) -> Self {
        if bits == 0 {
            return self;
        }
        Self { first: self.first.skip(bits), second: self.second.skip(bits) }
    }

    /// The next 128 bits, the first lowest. The generator does not move.
    #[inline]
    pub(crate) fn peek(&self) -> u128 {
        self.first.0 ^ self.second.0
    }

    /// Takes the next 64 bits, the first lowest.
    #[inline]
    pub(super) fn take(&mut self) -> u64 {
        let bits = self.peek() as u64;
        *self = Self { first: self.first.advance(64), second: self.second.advance(64) };
        bits
    }
}

/// 128 consecutive bits of x1 or x2, the first lowest. Bit `i` of `TAPS` is set if x(n + i) is a term
/// of x(n + 31), so the sequence's polynomial is D^31 + `TAPS`.
#[derive(Clone, Copy)]
struct Window<const TAPS: u32>(u128);

impl<const TAPS: u32> Window<TAPS> {
    /// The window whose first 31 bits are `seed`.
    const fn from_seed(seed: u32) -> Self {
        let (mut bits, mut known) = (seed as u128, DEGREE);
        while known < u128::BITS {
            bits |= (((bits >> (known - DEGREE)) as u32 & TAPS).count_ones() as u128 % 2) << known;
            known += 1;
        }
        Self(bits)
    }

    /// Moves on by 1 to 64 bits.
    #[inline(always)]
    const fn advance(self, bits: u32) -> Self {
        let (mut next, mut tap) = (0, 0);
        while tap < 4 {
            if TAPS >> tap & 1 == 1 {
                next ^= (self.0 >> (u128::BITS - 4 * DEGREE + 4 * tap)) as u64;
            }
            tap += 1;
        }
        Self(self.0 >> bits | (next as u128) << (u128::BITS - bits))
    }

    /// Moves on by any number of bits. If D^bits leaves the remainder r modulo the polynomial, then
    /// x(n + bits) is the sum of the x(n + i) for which r has the term D^i.
    const fn skip(mut self, bits: u32) -> Self {
        let (mut terms, mut sum) = (Self::power_of_d(bits), 0);
        while terms != 0 {
            sum ^= self.0 * (terms % 2) as u128;
            (self, terms) = (self.advance(1), terms / 2);
        }
        Self(sum)
    }

    /// D^exponent modulo the polynomial, by squaring and multiplying.
    const fn power_of_d(exponent: u32) -> u64 {
        let (mut power, mut digits) = (1, u32::BITS - exponent.leading_zeros());
        while digits > 0 {
            digits -= 1;
            // The degree is at most 61, and each reduction lowers it by 28.
            power = Self::reduce(Self::reduce(square(power) << (exponent >> digits & 1)));
        }
        power
    }

    /// Replaces D^31 by `TAPS`, once.
    const fn reduce(polynomial: u64) -> u64 {
        let (mut sum, mut tap) = (polynomial % (1 << DEGREE), 0);
        while tap < 4 {
            sum ^= (polynomial >> DEGREE << tap) * (TAPS >> tap & 1) as u64;
            tap += 1;
        }
        sum
    }
}

/// Squares a polynomial over GF(2) of degree below 32, which moves its bit `i` to bit `2 * i`.
const fn square(mut polynomial: u64) -> u64 {
    let mut distance = 16;
    while distance > 0 {
        // The mask has `distance` ones and `distance` zeros in turn.
        polynomial = (polynomial | polynomial << distance) & (u64::MAX / ((1 << distance) + 1));
        distance /= 2;
    }
    polynomial
}
