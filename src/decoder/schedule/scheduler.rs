//! What a decoder lends to each of its calls.

use super::proof_record::ProofRecord;
use crate::decoder::memory::Workspace;
use crate::simd::Simd;

pub(in crate::decoder) struct Scheduler<'m> {
    pub simd: Simd,
    pub workspace: Workspace<'m>,
    pub record: &'m mut ProofRecord,
}
