//! Adds the Gold sequence of TS 38.211, 5.2.1, to bits, or takes it off LLRs: where it has a 1, the bit is flipped
//! or the LLR negated.

mod gold;

use wide::bytemuck::{Pod, cast_slice, cast_slice_mut};

pub(crate) use gold::Gold;

use crate::simd::{Isa, Simd, Task, Vector, enter, lanes, mask_of_bits, routines};
use crate::{BitLayout, Error, Llr};

/// The types of LLR, which this module tells apart by size: `i8`, `i16` and `f32`.
pub trait Scrambled: Pod {}

impl Scrambled for i8 {}
impl Scrambled for i16 {}
impl Scrambled for f32 {}

/// Takes the Gold sequence of TS 38.211, 5.2.1, off `llrs`, in place, from its bit `offset` on.
///
/// An LLR is negated where the sequence has a 1. There -128 becomes 127, and -32768 becomes 32767.
/// Nothing is allocated.
///
/// ```
/// // A PDCCH candidate in a common search space of cell 500: c_init is the cell identity.
/// let mut llrs = [20_i8; 108];
/// nrpolar::descramble(500, 0, &mut llrs)?;
/// assert!(llrs.contains(&-20));
/// # Ok::<(), nrpolar::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::CInit`] if `c_init` is 2^31 or more.
pub fn descramble<T: Llr>(c_init: u32, offset: u32, llrs: &mut [T]) -> Result<(), Error> {
    check_c_init(c_init)?;
    apply_in_place(c_init, offset, Element::of::<T>(), cast_slice_mut(llrs));
    Ok(())
}

/// Adds the Gold sequence of TS 38.211, 5.2.1, to the first `bit_count` of `bits`, in place, from its bit
/// `offset` on. Whatever follows those stays as it is, padding bits too. Nothing is allocated.
///
/// ```
/// use nrpolar::{BitLayout, Channel, Code};
///
/// let mut coded = [0; 14];
/// Code::new(Channel::Dci, 39, 108)?.encode(0xFFFF, BitLayout::Packed, &[0; 5], &mut coded)?;
/// nrpolar::scramble(500, 0, BitLayout::Packed, &mut coded, 108)?;
/// assert_eq!(coded[13] & 0x0F, 0);
/// # Ok::<(), nrpolar::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::CInit`], [`Error::CodedBuffer`] or [`Error::BitValue`].
pub fn scramble(
    c_init: u32,
    offset: u32,
    layout: BitLayout,
    bits: &mut [u8],
    bit_count: usize,
) -> Result<(), Error> {
    check_c_init(c_init)?;
    let bits = bits.get_mut(..layout.bytes_for(bit_count)).ok_or(Error::CodedBuffer)?;
    if layout == BitLayout::Unpacked {
        layout.check_payload(bits, bit_count)?;
        apply_in_place(c_init, offset, Element::Bit, bits);
        return Ok(());
    }
    let mut gold = Gold::new(c_init).skip(offset);
    let (words, rest) = bits.split_at_mut(bit_count / 64 * 8);
    for word in words.as_chunks_mut().0 {
        *word = (u64::from_be_bytes(*word) ^ gold.take().reverse_bits()).to_be_bytes();
    }
    let last = gold.take().reverse_bits() & !(u64::MAX >> (bit_count % 64));
    rest.iter_mut().zip(last.to_be_bytes()).for_each(|(byte, sequence)| *byte ^= sequence);
    Ok(())
}

pub(crate) fn check_c_init(c_init: u32) -> Result<(), Error> {
    if c_init >> gold::DEGREE == 0 { Ok(()) } else { Err(Error::CInit) }
}

/// What one bit of the sequence acts on.
#[derive(Clone, Copy)]
enum Element {
    /// A byte that is 0 or 1.
    Bit,
    I8,
    I16,
    F32,
}

impl Element {
    fn of<T: Scrambled>() -> Self {
        [Self::I8, Self::I16, Self::F32][size_of::<T>() / 2]
    }

    fn bytes(self) -> usize {
        [1, 1, 2, 4][self as usize]
    }
}

fn apply_in_place(c_init: u32, offset: u32, element: Element, elements: &mut [u8]) {
    let (simd, mut gold) = (Simd::best(), Gold::new(c_init).skip(offset));
    let mut sequence = Sequence::EMPTY;
    for target in elements.chunks_mut(Sequence::MAX_BITS * element.bytes()) {
        sequence.fill_from(&mut gold, target.len() >> element.bytes().ilog2());
        sequence.apply(simd, element, None, target);
    }
}

/// A stretch of the Gold sequence, packed with the first bit lowest. One more entry than it needs lets
/// 64 bits be read from any of its bytes.
#[derive(Clone)]
pub(crate) struct Sequence([u64; Self::MAX_BITS / 64 + 1]);

impl Sequence {
    /// The bits of a PDCCH candidate at aggregation level 16.
    pub(crate) const MAX_BITS: usize = 1728;
    pub(crate) const EMPTY: Self = Self([0; _]);

    /// Makes the first `bits` bits for a `c_init` that has passed [`check_c_init`].
    pub(crate) fn fill(&mut self, c_init: u32, bits: usize) {
        self.fill_from(&mut Gold::new(c_init), bits);
    }

    #[inline]
    fn fill_from(&mut self, gold: &mut Gold, bits: usize) {
        self.0[..bits.div_ceil(64)].fill_with(|| gold.take());
    }

    /// Copies `source` to `target`, which is as long, and negates the LLRs at which this sequence has a 1.
    #[inline]
    pub(crate) fn copy_descrambled<T: Scrambled>(
        &self,
        simd: Simd,
        source: &[T],
        target: &mut [T],
    ) {
        self.apply(simd, Element::of::<T>(), Some(cast_slice(source)), cast_slice_mut(target));
    }

    /// Without a `source`, the LLRs come from `target` itself.
    fn apply(&self, simd: Simd, element: Element, source: Option<&[u8]>, target: &mut [u8]) {
        if target.len() >= RUN * element.bytes() {
            return simd.run(Descramble { sequence: self, element, source, target });
        }
        let mut padded = [0; RUN * size_of::<f32>()];
        padded[..target.len()].copy_from_slice(source.unwrap_or(target));
        self.apply(simd, element, None, &mut padded[..RUN * element.bytes()]);
        target.copy_from_slice(&padded[..target.len()]);
    }

    /// The bits for the run of LLRs that starts at LLR `first`.
    #[inline(always)]
    fn bits_from(&self, first: usize) -> u32 {
        let bytes = cast_slice::<u64, u8>(&self.0)[first / 8..].first_chunk();
        (u64::from_le_bytes(*bytes.expect("there is a spare entry")) >> (first % 8)) as u32
    }
}

/// The LLRs that are negated at a time.
const RUN: usize = 32;

/// The LLRs are at least one run.
struct Descramble<'a> {
    sequence: &'a Sequence,
    element: Element,
    source: Option<&'a [u8]>,
    target: &'a mut [u8],
}

routines!(Descramble<'_>);

impl Task for Descramble<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self) {
        enter!(I, Descramble, {
            match self.element {
                Element::Bit => self.by_runs::<I, RUN, true>(),
                Element::I8 => self.by_runs::<I, RUN, false>(),
                Element::I16 => self.by_runs::<I, { 2 * RUN }, false>(),
                Element::F32 => self.by_runs::<I, { 4 * RUN }, false>(),
            }
        });
    }
}

impl Descramble<'_> {
    /// A run of LLRs takes `BYTES` bytes.
    #[inline(always)]
    fn by_runs<I: Isa, const BYTES: usize, const ARE_BITS: bool>(self) {
        let Self { sequence, source, target, .. } = self;
        // The last run overlaps the one before it, so it is read before anything is written.
        let last_start = target.len() - BYTES;
        let last = source.unwrap_or(target)[last_start..].first_chunk().expect("a whole run");
        let last =
            negate::<I, BYTES, ARE_BITS>(*last, sequence.bits_from(last_start / (BYTES / RUN)));

        let runs = target.as_chunks_mut().0.iter_mut().zip(cast_slice::<u64, u32>(&sequence.0));
        if let Some(source) = source {
            for ((run, &bits), &llrs) in runs.zip(source.as_chunks().0) {
                *run = negate::<I, BYTES, ARE_BITS>(llrs, bits);
            }
        } else {
            for (run, &bits) in runs {
                *run = negate::<I, BYTES, ARE_BITS>(*run, bits);
            }
        }
        target[last_start..].copy_from_slice(&last);
    }
}

/// Negates each LLR of a run whose bit is set in `bits`, or flips it if they `ARE_BITS`.
#[inline(always)]
fn negate<I: Isa, const BYTES: usize, const ARE_BITS: bool>(
    mut llrs: [u8; BYTES],
    bits: u32,
) -> [u8; BYTES] {
    let register_bytes = I::Register::<u8>::BYTES;
    for (index, llrs) in llrs.chunks_exact_mut(register_bytes).enumerate() {
        let bits = bits >> (index * register_bytes / (BYTES / RUN));
        match BYTES / RUN {
            1 if ARE_BITS => flip_bits::<I::Register<u8>>(llrs, bits),
            1 => negate_integers::<I::Register<u8>>(llrs, bits),
            2 => negate_integers::<I::Register<u16>>(llrs, bits),
            _ => negate_floats::<I::Register<u16>>(llrs, bits),
        }
    }
    llrs
}

#[inline(always)]
fn flip_bits<V: Vector>(bytes: &mut [u8], bits: u32) {
    let mask = mask_of_bits::<V>(&bits.to_le_bytes()[..V::LANES / 8]);
    V::load(bytes).xor(mask.and(V::splat(1))).store(bytes);
}

#[inline(always)]
fn negate_integers<V: Vector>(llrs: &mut [u8], bits: u32) {
    V::load(llrs).negate_where(mask_of_bits(&bits.to_le_bytes()[..V::LANES / 8])).store(llrs);
}

/// `V` has 16-bit lanes, so a float takes two, and its sign is the top bit of the second.
#[inline(always)]
fn negate_floats<V: Vector>(llrs: &mut [u8], bits: u32) {
    let mask = V::splat(bits).has_bit(lanes!(V, |lane| 1 << (lane / 2)));
    V::load(llrs).xor(mask.and(lanes!(V, |lane| (lane % 2) << 15))).store(llrs);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Backend;

    /// The public function, which the suite holds to the standard, only ever runs on the best backend.
    fn every_backend_copies_what_descramble_gives<T: Llr + PartialEq>(llr: impl Fn(i16) -> T) {
        let source: Vec<T> =
            (0..1728_i16).map(|at| llr(at.wrapping_mul(0x4100) | (at % 3))).collect();
        let mut sequence = Sequence::EMPTY;
        for count in (0..100).chain([108, 216, 432, 864, 1727, 1728]) {
            let (c_init, source) = (0x4601 << 16 | count as u32, &source[..count]);
            let mut expected = source.to_vec();
            descramble(c_init, 0, &mut expected).unwrap();
            sequence.fill(c_init, count);
            let backends = [Backend::Portable, Backend::Avx2, Backend::Avx512];
            for simd in backends.into_iter().flat_map(Simd::new) {
                let mut copy = vec![llr(0x5555); count];
                sequence.copy_descrambled(simd, source, &mut copy);
                assert!(copy == expected, "{count} LLRs on {simd:?}");
            }
        }
    }

    #[test]
    fn a_copy_equals_descrambling_in_place() {
        every_backend_copies_what_descramble_gives(|llr| (llr >> 8) as i8);
        every_backend_copies_what_descramble_gives(|llr| llr);
        every_backend_copies_what_descramble_gives(f32::from);
    }
}
