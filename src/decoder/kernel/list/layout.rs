//! How the frames of a group share a row.

use crate::simd::{MAX_BYTES, PART, Simd};

/// The fewest lanes that a frame takes. A shorter list fills them with copies of itself.
pub(super) const SHORTEST_LIST: usize = 8;
/// The most frames that a row holds.
pub(in crate::decoder) const MAX_FRAMES: usize = MAX_BYTES / SHORTEST_LIST;

#[derive(Clone, Copy)]
pub(in crate::decoder) struct Layout {
    /// The frames that a row has room for.
    pub frames: usize,
    pub(super) lane_bytes: usize,
    /// The bytes from one frame's lanes to the next frame's.
    pub(super) frame_pitch: usize,
}

impl Layout {
    /// The narrowest row that holds `due` frames, or else the widest.
    #[inline(always)]
    pub(in crate::decoder) fn new(simd: Simd, list_size: usize, is_wide: bool, due: usize) -> Self {
        let lane_bytes = 1 + usize::from(is_wide);
        let frame_bytes = list_size.max(SHORTEST_LIST) * lane_bytes;
        let lone = Self { frames: 1, lane_bytes, frame_pitch: frame_bytes };
        // One frame with a list of 16 or 32 fills a register well enough, so such frames do not share.
        if due == 1 || list_size > SHORTEST_LIST {
            return lone;
        }
        let widest = simd.batch_bytes().max(frame_bytes);
        if widest > PART && (due == 2 || is_wide) {
            return Self { frames: 2, frame_pitch: PART, ..lone };
        }
        let bytes = if due <= 2 * PART / SHORTEST_LIST { widest.min(2 * PART) } else { widest };
        Self { frames: bytes >> frame_bytes.trailing_zeros(), ..lone }
    }

    /// Whether two frames of 8-bit lanes have a part each.
    #[inline(always)]
    pub(super) fn is_pair(self) -> bool {
        self.frames == 2 && self.lane_bytes == 1 && self.frame_pitch == PART
    }
}

/// The most frames in a row, and the most bytes, that lists of up to `max_list_size` take on `simd`.
pub(in crate::decoder) fn widest_rows(simd: Simd, max_list_size: usize) -> (usize, usize) {
    // List size 1 takes rows only in 16 bits.
    let batch = Layout::new(simd, SHORTEST_LIST, max_list_size == 1, MAX_FRAMES);
    let lone_bytes = Layout::new(simd, max_list_size, true, 1).frame_pitch;
    (batch.frames, lone_bytes.max(batch.frames * batch.frame_pitch))
}
