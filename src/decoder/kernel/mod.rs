//! The search: min-sum successive-cancellation list decoding, with a path in each lane.
//!
//! # The algorithm
//!
//! Algorithm 1 of Pillet, Bioglio and Condo, with the functions that do each step:
//!
//! ```text
//! go down to the first word with an unknown bit, on one path        shared::descend
//! for each word with an unknown bit, left to right:                 walk::walk
//!     get its LLRs from the stages above it, by f and g             Stages::left, right
//!         a frozen node on the way adds to each path's metric       Stages::past_frozen, frozen
//!     halve it until each node is of a simple kind:                 Word::octets, split
//!         all frozen: add the LLRs that disagree to the metric      Word::frozen
//!         last bit free: offer each path both codewords             Word::repetition
//!         all free, or but for parity: take the hard decisions,     Word::free
//!             and offer flips, weakest first, while any is taken
//!         a CRC bit under CR: fork, and remove the paths that fail  Word::leaf
//!         under CS, or a parity-check bit: take the demanded value  Word::leaf
//!         (an offer is a fork: of 2L paths, keep the best L)        Paths::fork, select::smallest
//!     add its bits to each path's syndrome                          Syndromes::absorb
//!     take the best metric off all of them                          Paths::renormalise
//!     stop if every path has failed a CRC bit                       Syndromes::stop_invalid
//! trace the paths back through the forks                            tree::trace_back
//! ```
//!
//! List size 1 has no paths to fill the lanes with, so [`single`] fills them with positions, and
//! takes the same walk.
//!
//! # The lanes
//!
//! ```text
//!                       one 256-bit register of 8-bit lanes, at list size 8
//!                      |0 1 2 3 4 5 6 7|0 1 2 3 4 5 6 7|0 1 2 3 4 5 6 7|0 1 2 3 4 5 6 7|  path
//! a batch              |    frame 0    |    frame 1    |    frame 2    |    frame 3    |  one position
//! a lone frame         |  position 0   |  position 1   |  position 2   |  position 3   |
//! a shared stage       |          positions 0 to 31 of one frame, for all paths        |
//!
//! a fork's origin      |0 0 1 2 2 3 5 6|  paths 0 and 2 took both values; 4 and 7 are gone
//! an older row         |a b c d e f g h|
//! the same, followed   |a a b c c d f g|  one shuffle, when it is next read
//! ```
//!
//! # Glossary
//!
//! | | |
//! |---|---|
//! | position | One of the N bits that the polar transform takes: frozen, or unknown |
//! | word, octet | A subtree of 16 positions, which is decoded in registers, and half of one |
//! | stage | The LLRs of the node in hand at one depth of the tree |
//! | shared | A stage from before the first fork, which is the same for all paths and kept once |
//! | partial sums | A finished node's own codeword |
//! | row | A vector with one value for each path of each frame |
//! | slot | A frame's place in a row |
//! | origin | A row that names the lane that each path came from. A fork copies nothing else |
//! | to follow | To shuffle an older row by an origin |
//! | key | A value above a tag, in a lane twice as wide, so that sorting by value moves the tag |
//! | syndrome | A bit for each CRC or parity-check bit, 0 where it holds |
//! | to steer | What a CRC bit does under CR and CS. The others only check, after their word |
//! | form | One compiled copy of the kernel: a list size, a width of lane, and frames to a row |

mod list;
mod llr;
mod plan;
mod root;
mod shared;
mod single;
mod size;
mod survivors;
mod walk;

pub(super) use list::{
    FinalList, Layout, ListMemory, Lists, MAX_FRAMES, ROWS, Stops, first_failure, widest_rows,
};
pub(super) use plan::{Method, Plan, RNTI_BITS, SearchKey};
pub(super) use root::Root;
pub(super) use single::{Assurance, SingleMemory, SinglePath};
pub(super) use survivors::{Path, Survivors};
