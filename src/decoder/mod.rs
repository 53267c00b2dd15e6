//! The decoder. [`row`] leads a frame one way: [`input`], [`kernel`], [`verdict`], [`output`].

mod call;
pub(crate) mod combine;
mod input;
mod kernel;
mod known;
mod options;
mod outcome;
mod output;
mod plan;
mod row;
mod scratch;
mod verdict;

use core::fmt;

#[cfg(feature = "alloc")]
use aligned_vec::{AVec, ConstAlign};

pub use input::Llr;
pub(crate) use options::MAX_LIST_SIZE;
pub use options::{KnownBits, Options, Precision, Rnti, Strategy};
pub use outcome::{Outcome, Verdict};

use crate::simd::Simd;
use crate::{Backend, Code, Error};
use call::Call;
use input::Frames;
use row::WholeList;
use scratch::Scratch;

/// Combining has its memory last, where a plain decode never meets it.
pub(crate) const MEMORY_BYTES: usize = scratch::BYTES + combine::BYTES;

/// One thread's working memory. It serves any code, in any order, and keeps nothing between calls.
///
/// Decoding never allocates. `'m` is the lifetime of the memory given to [`Decoder::in_memory`];
/// [`Decoder::new`] gives a `Decoder<'static>`.
pub struct Decoder<'m> {
    simd: Simd,
    max_list_size: usize,
    memory: Memory<'m>,
}

enum Memory<'m> {
    #[cfg(feature = "alloc")]
    Owned(AVec<u8, ConstAlign<{ scratch::ALIGNMENT }>>),
    Borrowed(&'m mut [u8]),
}

impl Decoder<'static> {
    /// A decoder for lists of up to `max_list_size`.
    ///
    /// # Errors
    ///
    /// [`Error::ListSize`], [`Error::BackendUnavailable`] or [`Error::OutOfMemory`].
    #[cfg(feature = "alloc")]
    pub fn new(max_list_size: usize, backend: Backend) -> Result<Self, Error> {
        let size = Self::memory_size(max_list_size)?;
        let simd = Simd::new(backend)?;
        let mut memory = AVec::new(scratch::ALIGNMENT);
        memory.try_reserve_exact(size).map_err(|_| Error::OutOfMemory)?;
        memory.resize(size, 0);
        Ok(Self { simd, max_list_size, memory: Memory::Owned(memory) })
    }

    /// The bytes that [`Decoder::in_memory`] needs.
    ///
    /// # Errors
    ///
    /// [`Error::ListSize`].
    pub fn memory_size(max_list_size: usize) -> Result<usize, Error> {
        options::check_list_size(max_list_size).map(|()| MEMORY_BYTES)
    }
}

impl<'m> Decoder<'m> {
    /// A decoder that works in the caller's memory, of any alignment and contents.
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
        let memory = Memory::Borrowed(memory.get_mut(..size).ok_or(Error::MemorySize)?);
        Ok(Self { simd: Simd::new(backend)?, max_list_size, memory })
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
        let mut outcome = [Outcome::default()];
        self.decode_batch(code, options, &[llrs], &mut [payload], &mut outcome)?;
        Ok(outcome[0])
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
        self.decode_checked(code, options, T::erase(llrs), payloads, outcomes);
        Ok(())
    }

    /// Gives one frame's final list, for a check of the caller's own: distinct paths, best first.
    /// Returns how many, which is 0 for silence, and under CR if no path is left.
    ///
    /// `payloads` and `outcomes` have room for the list size. Every path has its payload, its
    /// `mismatch` and its `false_alarm`, whatever its verdict. Two paths may differ in their CRC bits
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
        let llrs = &[llrs];
        self.check(code, options, llrs, payloads)?;
        let mut call = Call { simd: self.simd, code, frames: T::erase(llrs), payloads, outcomes };
        Ok(self.simd.run(WholeList { call: &mut call, options, scratch: self.scratch() }))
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
    #[inline]
    pub(crate) fn decode_checked(
        &mut self,
        code: &Code,
        options: &Options,
        frames: Frames,
        payloads: &mut [&mut [u8]],
        outcomes: &mut [Outcome],
    ) {
        Call { simd: self.simd, code, frames, payloads, outcomes }.decode(options, self.scratch());
    }

    #[inline]
    fn scratch(&mut self) -> &mut Scratch {
        Scratch::within(match &mut self.memory {
            #[cfg(feature = "alloc")]
            Memory::Owned(memory) => memory,
            Memory::Borrowed(memory) => memory,
        })
    }
}

/// For exponents of normal numbers.
#[inline(always)]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + f64::MAX_EXP - 1) as u64) << (f64::MANTISSA_DIGITS - 1))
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
