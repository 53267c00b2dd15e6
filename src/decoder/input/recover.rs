//! Rate recovery: undoes TS 38.212, 5.4.1, on LLRs.

use crate::Code;
use crate::code::rate_matching::first_sent;
use crate::code::tables::SUB_BLOCK_INTERLEAVER;

/// Writes to `recovered`, in codeword order, the sum of the `llrs` that carry each position: 0 for
/// one that was not sent. The sums must fit in 16 bits.
#[inline(always)]
pub(super) fn recover<T: Copy + Into<i16>>(
    code: &Code,
    llrs: &[T],
    buffer: &mut [i16],
    recovered: &mut [i16],
) {
    let length = code.length();
    let (buffer, recovered) = (&mut buffer[..length], &mut recovered[..length]);
    if code.shape.channel_interleaved {
        // The triangle leaves no two neighbours together, so each LLR goes its own way.
        recovered.fill(0);
        for (&llr, &position) in llrs.iter().zip(&code.sent) {
            recovered[usize::from(position) & (length - 1)] += llr.into();
        }
    } else if code.shape.sub_block_interleaved {
        fill_circular_buffer(llrs, first_sent(&code.shape), buffer);
        match length / 32 {
            1 => deinterleave_sub_blocks::<1>(buffer, recovered),
            2 => deinterleave_sub_blocks::<2>(buffer, recovered),
            4 => deinterleave_sub_blocks::<4>(buffer, recovered),
            8 => deinterleave_sub_blocks::<8>(buffer, recovered),
            _ => deinterleave_sub_blocks::<16>(buffer, recovered),
        }
    } else {
        widen(llrs, recovered);
    }
}

#[inline(always)]
fn fill_circular_buffer<T: Copy + Into<i16>>(llrs: &[T], first: usize, buffer: &mut [i16]) {
    if llrs.len() < buffer.len() {
        buffer.fill(0);
    }
    widen(llrs, &mut buffer[first..]);
    for round in llrs.chunks(buffer.len()).skip(1) {
        for (sum, &llr) in buffer.iter_mut().zip(round) {
            *sum += llr.into();
        }
    }
}

#[inline(always)]
fn widen<T: Copy + Into<i16>>(llrs: &[T], wide: &mut [i16]) {
    for (wide, &llr) in wide.iter_mut().zip(llrs) {
        *wide = llr.into();
    }
}

/// With the run's length a constant, each run is one load and one store. Only UCI, which has the
/// channel interleaver, has runs longer than 16.
#[inline(always)]
fn deinterleave_sub_blocks<const RUN: usize>(buffer: &[i16], recovered: &mut [i16]) {
    let sent = &buffer.as_chunks::<RUN>().0[..32];
    let runs = &mut recovered.as_chunks_mut::<RUN>().0[..32];
    for (run, place) in sent.iter().zip(SUB_BLOCK_INTERLEAVER) {
        runs[usize::from(place)] = *run;
    }
}
