//! The search: min-sum successive-cancellation list decoding, with a path in each vector lane.
//!
//! It takes a frame's LLRs ([`Root`]) and what to do at each position ([`Plan`]), and leaves the paths
//! that survive ([`Survivors`]). Private terms are in the [glossary](#glossary).
//!
//! # The algorithm
//!
//! This is Algorithm 1 of Pillet, Bioglio and Condo. The functions on the right are under `list/`,
//! but for the first two. f and g are the min-sum rules for a left and a right child, in [`llr`].
//! A *word* is a subtree of 16 positions, and a *live* word has a position that is not frozen.
//!
//! ```text
//! compute the stages down to the first live word, once for all paths   shared::descend
//! for each live word, left to right:                                   walk::walk
//!     compute its LLRs from the stages above it, by f and g            Stages::left, right
//!         a frozen node on the way adds to each path's metric          Stages::past_frozen, frozen
//!     halve the word until each node is of one of these kinds:         Word::octets, split
//!         rate 0: add the LLRs that disagree with 0 to the metric      Word::frozen
//!         repetition: fork each path into its two codewords            Word::repetition
//!         rate 1, or a single parity check: take the hard decisions,   Word::free
//!             and fork on flips, weakest first, until no flipped
//!             path would enter the list within its reach
//!         a CRC bit under CR: fork, and remove the paths that fail     Word::leaf
//!         a CRC bit under CS, or a parity-check bit: give each path    Word::leaf
//!             the value that its check demands
//!     add the word's bits to each path's syndrome                      Syndromes::absorb
//!     subtract the best metric from all, so that they fit their lanes  Paths::renormalise
//!     stop if every path has failed a CRC bit                          Syndromes::stop_invalid
//! follow the origins backwards, to collect each survivor's bits        tree::trace_back
//! ```
//!
//! A *fork* doubles the L paths and keeps the L with the lowest metrics (`Paths::fork`). Under CK a
//! CRC bit forks like a payload bit, and its check, after its word, removes no path.
//!
//! [`single`] is the same search for one path, with a position in each lane. It serves list size 1. It
//! also runs ahead of a longer list, which is skipped if that path proves that the list would agree.
//!
//! # The lanes
//!
//! ```text
//!                       one 256-bit register of 8-bit lanes, at list size 8
//!                      |0 1 2 3 4 5 6 7|0 1 2 3 4 5 6 7|0 1 2 3 4 5 6 7|0 1 2 3 4 5 6 7|  path
//! four frames          |    frame 0    |    frame 1    |    frame 2    |    frame 3    |  one position
//! two frames           |  frame 0, positions 0 and 1   |  frame 1, positions 0 and 1   |
//! a lone frame         |  position 0   |  position 1   |  position 2   |  position 3   |
//! a shared stage       |          positions 0 to 31 of one frame, for all paths        |
//!
//! a fork's origin      |0 0 1 2 2 3 5 6|  paths 0 and 2 took both values; 4 and 7 are gone
//! an older row         |a b c d e f g h|
//! the same, followed   |a a b c c d f g|  one shuffle, when the row is next read
//! ```
//!
//! # Glossary
//!
//! These hold in all of `src/decoder/` and `src/simd/`.
//!
//! | The code | |
//! |---|---|
//! | position, leaf | One of the N bits that the polar transform takes. It is *frozen* to 0, or *unknown* |
//! | word, octet | A subtree of 16 positions, and half of one. A codeword is never called a word |
//! | live word | A word that has an unknown position |
//! | block | A code block. A frame has one, or two for a long UCI |
//! | shape | A code's sizes and its kind of rate matching, without its tables |
//! | partial sums | The codeword of one node of the tree, once its bits are decided |
//! | syndrome | For one path, a bit for each CRC or parity-check bit, which is 0 where that check holds |
//! | to steer | What a CRC bit does under CR and CS: it removes paths, or sets their bit. A parity-check bit always sets it |
//! | mask | Of a CRC: what is known of the RNTI on its last 16 bits. Of a vector: all ones in some lanes |
//!
//! | The input | |
//! |---|---|
//! | nat | The unit of a true LLR: the natural logarithm of the odds |
//! | step | The unit of an LLR or a metric in a lane. The gain makes an 8-bit step worth at least 0.1 nat, if the block can be decoded at all |
//! | gain | The factor from the recovered LLRs to the root's steps |
//! | recovered | The LLRs in codeword order, after rate recovery and before the gain |
//! | root | The N LLRs that the search starts from |
//! | wide | In 16-bit lanes |
//! | faint, weak, outlier | An LLR under an eighth of its block's mean magnitude; under half of it; over six times it |
//! | spread | Whether a block has as many of those as white noise. If not, it is *uneven* or *saturating*, and its list is wide |
//! | silent | A block with fewer non-zero LLRs than payload bits |
//!
//! | The search | |
//! |---|---|
//! | stage | The LLRs of the node in hand at one depth of the tree |
//! | shared stage | A stage from before the first fork. It is the same for all paths, and is kept once |
//! | metric | The sum of the LLRs that a path has decided against, less that of the best path |
//! | row | A vector with one value for each path of each frame that is being searched. Where one or two frames leave room, a row of LLRs has two positions |
//! | part | 16 bytes of a vector. A cheap shuffle cannot move a byte out of its part |
//! | piece | 8 or 16 bytes of a shared stage, which are spread over the paths together |
//! | empty | A lane that holds no path, because the list is not yet full or CR removed it |
//! | origin | A row that names, for each path, the lane that it came from. A fork copies nothing else |
//! | to follow | To shuffle an older row by an origin, into the lanes that its paths have now |
//! | flip | The less likely value of one bit of a node's codeword. Its cost is that LLR's magnitude |
//! | reach, horizon | How far behind the best path a flip may land and still cause a fork in 8 bits; and the metric there |
//! | key, tag | A value with a lane's or a bit's number, its tag, in the bits below it. Sorting keys moves the tags too |
//! | confidence, slack | In the proof: the magnitude of a forking bit's LLR; and how far one path leads all others |
//! | form | One compiled copy of the list search, for a list size, a width of lane and a number of frames |
//! | routine | A function that is compiled for each backend, and has a name of its own in a profile |
//!
//! | The flow | |
//! |---|---|
//! | job, order | One frame with its buffers and its result; and what the jobs of a call have in common |
//! | group, slot | The frames that are searched side by side in the same rows; and one frame's place there |
//! | to settle | To give a job its result, be it a message or a refusal |
//! | to judge | To choose among the survivors. Only the verdict does that |
//! | valid, watched | A path is valid if it passes the CRC for a watched RNTI, which is one that the caller gave |
//! | rival | Another codeword that passes the CRC for some RNTI |
//! | disagreement | The sum of the magnitudes of the recovered LLRs whose signs contradict a codeword |
//! | lead | How much likelier one codeword is than another, in nats |
//! | margin | The lead that the RNTI guard asks of a rival |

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
