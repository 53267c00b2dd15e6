//! What a list search works in, and leaves its final lists in.

use crate::code::MAX_LENGTH;
use crate::code::checks::SYNDROME_BYTES;
use crate::code::positions::MAX_WORDS;
use crate::simd::{MAX_BYTES, plain_structs};

/// The rows that a search takes beside its [`ListMemory`]: for each word an origin and the partial sums
/// of its two octets, and the stages below the root, which have fewer than N positions.
pub(in crate::decoder) const ROWS: usize = 3 * MAX_WORDS + MAX_LENGTH;

/// For each word, a row for its origin and one for the partial sums of each of its octets.
pub(super) type History = [[[u8; MAX_BYTES]; 3]; MAX_WORDS];

plain_structs! {
    /// The final lists of a group. Each array is a row, of which a narrow form uses only the start.
    #[repr(align(64))]
    pub(in crate::decoder) struct ListMemory {
        /// A bit for each byte of a row whose lane holds no path.
        pub(super) empty: u64,
        /// A bit for each byte of a row whose lane holds no path that passes the checked CRC bits.
        pub(super) failed: u64,
        _padding: [u64; 6],
        pub(super) metrics: [u8; MAX_BYTES],
        pub(super) syndromes: [[u8; MAX_BYTES]; SYNDROME_BYTES],
        pub(super) history: History,
    }
}
