//! Picking bits out of a short string by a table, a vector of them at a time.

use wide::bytemuck::pod_read_unaligned;

use super::vector::Vector;

/// A table entry that gives the bit 0.
pub(crate) const NO_BIT: u16 = u16::MAX;

/// Where in a byte its first bit goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BitOrder {
    TopFirst,
    BottomFirst,
}

/// Writes, for each entry of `table`, the bit of `source` that it names.
///
/// Entries count from the bottom bit of the first byte and stay below `source_bits`. `source` holds
/// whole vectors, and `table` a multiple of 32 entries.
#[inline(always)]
pub(crate) fn gather_bits<V: Vector>(
    source: &[u8],
    source_bits: usize,
    table: &[u16],
    order: BitOrder,
    output: &mut [u8],
) {
    let vector_bits = 8 * size_of::<V>();
    let (first, others) =
        source[..source_bits.next_multiple_of(vector_bits) / 8].split_at(size_of::<V>());
    let first = pod_read_unaligned::<V>(first);
    for (entries, bytes) in table.chunks_exact(V::LANES).zip(output.chunks_exact_mut(V::LANES / 8))
    {
        let mut entries = V::load(entries);
        if order == BitOrder::TopFirst {
            entries = entries.swap_lanes::<7>();
        }
        let lane = entries.shift_right(4).and(V::splat(V::LANES as u16 - 1)).to_pattern();
        let vector_number = entries.shift_right(vector_bits.ilog2());
        let mut words = vector_number.equal(V::zero()).and(permute_whole(first, lane));
        let mut number = V::zero();
        for vector in others.chunks_exact(size_of::<V>()) {
            number = number.add(V::splat(1));
            let candidates = permute_whole(pod_read_unaligned::<V>(vector), lane);
            words = vector_number.equal(number).select(candidates, words);
        }
        let bits = words.has_bit(entries.one_hot()).mask_bits();
        bytes.copy_from_slice(&bits.to_le_bytes()[..V::LANES / 8]);
    }
}

#[inline(always)]
fn permute_whole<V: Vector>(vector: V, pattern: V) -> V {
    match V::LANES {
        8 => vector.permute::<8>(pattern),
        16 => vector.permute::<16>(pattern),
        _ => vector.permute::<32>(pattern),
    }
}
