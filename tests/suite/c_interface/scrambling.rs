//! Turns any bytes into calls that scramble and descramble. Two calls on the halves must equal one on the whole.

use arbitrary::{Arbitrary, Result, Unstructured};
use nrpolar::ffi::*;

use super::handles::usually;

pub type Descramble<T> = unsafe extern "C" fn(u32, u32, *mut T, usize) -> i32;

/// Panics if a promise is broken.
pub fn run(bytes: &[u8]) {
    let bytes = || Unstructured::new(bytes);
    exercise(&mut bytes(), nrpolar_descramble_i8, i64::from)
        .and(exercise(&mut bytes(), nrpolar_descramble_i16, i64::from))
        .and(exercise(&mut bytes(), nrpolar_descramble_f32, |llr| llr.to_bits().into()))
        .and(exercise_scrambling(&mut bytes()))
        .expect("missing bytes count as zeros");
}

/// `bits_of` lets NaNs be compared.
fn exercise<T: Copy + for<'a> Arbitrary<'a>>(
    bytes: &mut Unstructured,
    descramble: Descramble<T>,
    bits_of: fn(T) -> i64,
) -> Result<()> {
    let c_init = usually(bytes.arbitrary::<u32>()? >> 1, bytes)?;
    let offset = bytes.arbitrary::<u32>()? >> bytes.int_in_range(0..=31)?;
    let length = bytes.int_in_range(0..=4000)? >> bytes.int_in_range(0..=6)?;
    let cut = bytes.int_in_range(0..=length.min(u32::MAX - offset))?;
    let pattern: [T; 7] = bytes.arbitrary()?;
    let sent: Vec<T> = pattern.into_iter().cycle().take(length as usize).collect();

    let expected = if c_init >> 31 == 0 { NRPOLAR_OK } else { NRPOLAR_ERROR_C_INIT };
    let call = |offset: u32, llrs: &mut [T]| {
        // SAFETY: the buffer comes with its length.
        assert_eq!(unsafe { descramble(c_init, offset, llrs.as_mut_ptr(), llrs.len()) }, expected);
    };
    let (mut whole, mut halves) = (sent.clone(), sent.clone());
    call(offset, &mut whole);
    call(offset, &mut halves[..cut as usize]);
    call(offset + cut, &mut halves[cut as usize..]);

    let bits = |llrs: Vec<T>| llrs.into_iter().map(bits_of).collect::<Vec<_>>();
    assert_eq!(bits(whole), bits(if expected == NRPOLAR_OK { halves } else { sent }));
    Ok(())
}

/// A bit is flipped just where descrambling negates an LLR, and an error writes nothing.
fn exercise_scrambling(bytes: &mut Unstructured) -> Result<()> {
    let (c_init, offset) = (usually(bytes.arbitrary::<u32>()? >> 1, bytes)?, bytes.arbitrary()?);
    let count: usize = bytes.int_in_range(0..=4000)? >> bytes.int_in_range(0..=6)?;
    let flags = usually(bytes.int_in_range(0..=NRPOLAR_FLAG_UNPACKED)?, bytes)?;
    let (is_unpacked, pattern): (_, [u8; 7]) =
        (flags & NRPOLAR_FLAG_UNPACKED != 0, bytes.arbitrary()?);
    let (length, mask) =
        if is_unpacked { (count, usually(1, bytes)?) } else { (count.div_ceil(8), 0xFF) };
    let mut expected: Vec<u8> = (0..length).map(|at| pattern[at % 7] & mask).collect();
    let (mut bits, mut llrs) = (expected.clone(), vec![1; count]);
    // SAFETY: each buffer has the length that its call takes.
    let (status, of_llrs) = unsafe {
        let status = nrpolar_scramble(c_init, offset, flags, bits.as_mut_ptr(), count);
        (status, nrpolar_descramble_i8(c_init, offset, llrs.as_mut_ptr(), count))
    };
    let is_legal = of_llrs == NRPOLAR_OK && !(is_unpacked && expected.iter().any(|&bit| bit > 1));
    assert!(
        (status == NRPOLAR_OK) == is_legal || status == NRPOLAR_ERROR_FLAGS && flags > 1,
        "{status}"
    );
    for at in (0..count).filter(|&at| status == NRPOLAR_OK && llrs[at] < 0) {
        if is_unpacked { expected[at] ^= 1 } else { expected[at / 8] ^= 0x80 >> (at % 8) }
    }
    assert_eq!(bits, expected);
    Ok(())
}
