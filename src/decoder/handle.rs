//! The decoder that a caller holds, and its plain calls.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;

use super::input::Llr;
use super::memory::{Dimensions, Workspace};
use super::options::{self, Options};
use super::outcome::Outcome;
use super::schedule::{Job, Order, ProofRecord, Scheduler};
use crate::simd::Simd;
use crate::{Backend, Code, Error};

/// No CPU and no list size needs more memory than this.
pub(crate) const MOST_MEMORY_BYTES: usize = Dimensions::LARGEST.bytes();

/// A batch goes to the scheduler in runs of so many frames, whose jobs lie on the stack.
pub(crate) const JOBS_AT_A_TIME: usize = 16;

/// One thread's working memory. It serves any code, in any order, and no result depends on an earlier call.
///
/// Decoding never allocates. `'m` is the lifetime of the memory given to [`Decoder::in_memory`];
/// [`Decoder::new`] gives a `Decoder<'static>`.
pub struct Decoder<'m> {
    simd: Simd,
    max_list_size: usize,
    record: ProofRecord,
    workspace: Workspace<'m>,
    spare: &'m mut [u8],
    /// What the two fields above borrow from, unless that is the caller's memory.
    #[cfg(feature = "alloc")]
    #[allow(dead_code, reason = "it is here to be freed")]
    allocation: Vec<u8>,
}

impl Decoder<'static> {
    /// A decoder for lists of up to `max_list_size`.
    ///
    /// # Errors
    ///
    /// [`Error::ListSize`], [`Error::BackendUnavailable`] or [`Error::OutOfMemory`].
    #[cfg(feature = "alloc")]
    pub fn new(max_list_size: usize, backend: Backend) -> Result<Self, Error> {
        let (size, mut allocation) = (Self::memory_size(max_list_size)?, Vec::new());
        allocation.try_reserve_exact(size).map_err(|_| Error::OutOfMemory)?;
        allocation.resize(size, 0);
        // SAFETY: these are the vector's bytes, which stay in place when it moves. The decoder keeps the vector
        // untouched for as long as it lives, and lends the bytes to nothing that outlives a borrow of itself.
        let memory = unsafe { core::slice::from_raw_parts_mut(allocation.as_mut_ptr(), size) };
        Ok(Self { allocation, ..Self::in_memory(memory, max_list_size, backend)? })
    }

    /// The bytes that [`Decoder::in_memory`] needs on this CPU, with any backend.
    ///
    /// # Errors
    ///
    /// [`Error::ListSize`].
    pub fn memory_size(max_list_size: usize) -> Result<usize, Error> {
        options::check_list_size(max_list_size).map(|()| Dimensions::new(max_list_size).bytes())
    }
}

impl<'m> Decoder<'m> {
    /// A decoder that works in the caller's memory, of any alignment and contents. It writes all of
    /// that memory, so that no decode meets a page that is not yet mapped.
    ///
    /// # Errors
    ///
    /// [`Error::ListSize`], [`Error::BackendUnavailable`] or [`Error::MemorySize`].
    pub fn in_memory(
        memory: &'m mut [u8],
        max_list_size: usize,
        backend: Backend,
    ) -> Result<Self, Error> {
        let size = Decoder::memory_size(max_list_size)?;
        let memory = memory.get_mut(..size).ok_or(Error::MemorySize)?;
        let simd = Simd::new(backend)?;
        // Hidden from the optimiser, which may know that the memory holds zeros.
        core::hint::black_box(&mut *memory).fill(0);
        let (workspace, spare) = Dimensions::new(max_list_size).cut(memory);
        Ok(Self {
            simd,
            max_list_size,
            record: ProofRecord::default(),
            workspace,
            spare,
            #[cfg(feature = "alloc")]
            allocation: Vec::new(),
        })
    }

    /// The backend in use, which is never [`Backend::Auto`].
    pub fn backend(&self) -> Backend {
        self.simd.backend()
    }

    /// The largest list size that this decoder takes.
    pub fn max_list_size(&self) -> usize {
        self.max_list_size
    }

    /// Decodes one frame of exactly [`Code::coded_bits`] LLRs into `payload`.
    ///
    /// `payload` may be longer than needed; the surplus is not touched.
    ///
    /// # Errors
    ///
    /// [`Error::LlrCount`], [`Error::PayloadBuffer`], or one that names a field of `options`.
    #[inline]
    pub fn decode<T: Llr>(
        &mut self,
        code: &Code,
        options: &Options,
        llrs: &[T],
        payload: &mut [u8],
    ) -> Result<Outcome, Error> {
        self.check(code, options, &[llrs], &[&mut *payload])?;
        let mut jobs = [Job::new(code, options, T::erase(llrs), payload)];
        self.decode_jobs(code, options, &mut jobs);
        Ok(jobs[0].outcome)
    }

    /// Decodes any number of frames of one code, several to a register. Each gets the very payload
    /// and outcome that [`Decoder::decode`] would give it.
    ///
    /// # Errors
    ///
    /// As [`Decoder::decode`], for any frame, or [`Error::BatchLengths`].
    #[inline]
    pub fn decode_batch<T: Llr>(
        &mut self,
        code: &Code,
        options: &Options,
        llrs: &[&[T]],
        payloads: &mut [&mut [u8]],
        outcomes: &mut [Outcome],
    ) -> Result<(), Error> {
        if llrs.len() != payloads.len() || llrs.len() != outcomes.len() {
            return options.check(code, self.max_list_size).and(Err(Error::BatchLengths));
        }
        self.check(code, options, llrs, payloads)?;
        let mut frames = llrs.iter().zip(payloads);
        let mut jobs: [Job; JOBS_AT_A_TIME] = core::array::from_fn(|_| Job::idle(code));
        for outcomes in outcomes.chunks_mut(JOBS_AT_A_TIME) {
            let jobs = &mut jobs[..outcomes.len()];
            for (job, (llrs, payload)) in jobs.iter_mut().zip(&mut frames) {
                *job = Job::new(code, options, T::erase(llrs), payload);
            }
            self.decode_jobs(code, options, jobs);
            outcomes.iter_mut().zip(jobs).for_each(|(outcome, job)| *outcome = job.outcome);
        }
        Ok(())
    }

    /// Gives one frame's final list, for a check of the caller's own: distinct paths, best first.
    /// Returns how many, which is 0 for silence, and under CR if no path is left.
    ///
    /// `payloads` and `outcomes` have room for the list size. Every path has its payload, `metric`,
    /// `mismatch` and `false_alarm`, whatever its verdict. Two paths may differ in their CRC bits
    /// alone, so the `crc` of a refused path holds those bits, with no mask taken off. The search takes
    /// no shortcut and does not stop early, so `adaptive` and `ck_current_bit` change nothing.
    ///
    /// # Errors
    ///
    /// As [`Decoder::decode`], [`Error::BatchLengths`] or [`Error::ListOfTwoBlocks`].
    pub fn decode_list<T: Llr>(
        &mut self,
        code: &Code,
        options: &Options,
        llrs: &[T],
        payloads: &mut [&mut [u8]],
        outcomes: &mut [Outcome],
    ) -> Result<usize, Error> {
        options.check_for_list(code, self.max_list_size)?;
        let payloads = payloads.get_mut(..options.list_size).ok_or(Error::BatchLengths)?;
        let outcomes = outcomes.get_mut(..options.list_size).ok_or(Error::BatchLengths)?;
        self.check(code, options, &[llrs], payloads)?;
        let job = &Job::new(code, options, T::erase(llrs), &mut []);
        Ok(self.scheduler().0.decode_list(&Order::plain(code, options), job, payloads, outcomes))
    }

    #[inline]
    fn check<T>(
        &self,
        code: &Code,
        options: &Options,
        llrs: &[&[T]],
        payloads: &[&mut [u8]],
    ) -> Result<(), Error> {
        options.check(code, self.max_list_size)?;
        if llrs.iter().any(|frame| frame.len() != options.llr_count(code)) {
            return Err(Error::LlrCount);
        }
        let payload_bytes = options.layout.bytes_for(code.payload_bits());
        if payloads.iter().any(|payload| payload.len() < payload_bytes) {
            return Err(Error::PayloadBuffer);
        }
        Ok(())
    }

    /// For a caller that has made all the checks of [`Decoder::decode_batch`].
    // SAFETY: as in `routines!`.
    #[cfg_attr(target_os = "linux", unsafe(link_section = "nrpolar_typical"))]
    #[inline(never)]
    pub(crate) fn decode_jobs(&mut self, code: &Code, options: &Options, jobs: &mut [Job]) {
        self.scheduler().0.decode(&Order::plain(code, options), jobs);
    }

    /// A scheduler on this decoder's memory, and the spare room that it does not use.
    #[inline(always)]
    pub(super) fn scheduler(&mut self) -> (Scheduler<'_>, &mut [u8]) {
        let Workspace { fixed, roots, recovered, scratch } = &mut self.workspace;
        let workspace = Workspace { fixed, roots, recovered, scratch };
        (Scheduler { simd: self.simd, workspace, record: &mut self.record }, self.spare)
    }
}

impl fmt::Debug for Decoder<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Decoder")
            .field("backend", &self.backend())
            .field("max_list_size", &self.max_list_size)
            .finish_non_exhaustive()
    }
}
