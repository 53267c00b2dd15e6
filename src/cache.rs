//! The most recently used codes, for a receiver that learns its sizes in the decode call.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ptr::NonNull;

use wide::bytemuck::cast_slice_mut;

use crate::simd::plain_structs;
use crate::{Channel, Code, Error};

/// Holds the most recently used codes, for one thread. Only [`CodeCache::new`] allocates.
///
/// `Borrowed` is the type of the memory given to [`CodeCache::in_memory`], and `()` for a cache that owns
/// its memory.
///
/// ```
/// use nrpolar::{Channel, CodeCache};
///
/// let mut cache = CodeCache::new(20)?;
/// for aggregation_level in [1, 2, 4, 2, 1] {
///     let code = cache.get(Channel::Dci, 39, 108 * aggregation_level)?;
///     assert_eq!(code.coded_bits(), 108 * aggregation_level);
/// }
/// # Ok::<(), nrpolar::Error>(())
/// ```
pub struct CodeCache<Borrowed = ()> {
    pub(crate) codes: Codes,
    #[cfg(feature = "alloc")]
    #[expect(dead_code, reason = "`codes` points into it")]
    owned: Vec<u8>,
    borrowed: PhantomData<Borrowed>,
}

impl CodeCache {
    /// A cache with room for so many codes.
    ///
    /// # Errors
    ///
    /// [`Error::CacheSize`] or [`Error::OutOfMemory`].
    #[cfg(feature = "alloc")]
    pub fn new(codes: usize) -> Result<Self, Error> {
        let (size, mut owned) = (Self::memory_size(codes)?, Vec::new());
        owned.try_reserve_exact(size).map_err(|_| Error::OutOfMemory)?;
        owned.resize(size, 0);
        // The cache keeps the vector and never touches it again, so its bytes stay in place.
        let codes = CodeCache::in_memory(&mut owned, codes)?.codes;
        Ok(Self { codes, owned, borrowed: PhantomData })
    }

    /// The bytes that [`CodeCache::in_memory`] needs for so many codes.
    ///
    /// # Errors
    ///
    /// [`Error::CacheSize`].
    pub const fn memory_size(codes: usize) -> Result<usize, Error> {
        match codes {
            1..=MAX_CODES => Ok(align_of::<Entry>() + align_of::<Code>() + codes * BYTES_A_CODE),
            _ => Err(Error::CacheSize),
        }
    }
}

impl<'m> CodeCache<&'m mut [u8]> {
    /// A cache for so many codes in the caller's memory, of any alignment and contents.
    ///
    /// # Errors
    ///
    /// [`Error::CacheSize`] or [`Error::MemorySize`].
    pub fn in_memory(memory: &'m mut [u8], codes: usize) -> Result<Self, Error> {
        let memory = memory.get_mut(..CodeCache::memory_size(codes)?).ok_or(Error::MemorySize)?;
        // Hidden from the optimiser, so that every page is mapped now, and not at its first use.
        core::hint::black_box(&mut *memory).fill(0);
        // The entries come first, so that a rare look-up from C finds them on the page of the handle.
        let skip = memory.as_ptr().addr().wrapping_neg() % align_of::<Entry>();
        let (entries, rest) = memory[skip..].split_at_mut(codes * size_of::<Entry>());
        let entries: &mut [Entry] = cast_slice_mut(entries);
        let skip = rest.as_ptr().addr().wrapping_neg() % align_of::<Code>();
        let slots = &mut rest[skip..][..codes * size_of::<Code>()];
        // All ones are `NO_KEY` and `NO_SLOT`.
        cast_slice_mut(entries).fill(u8::MAX);
        let newest = (codes - 1) as u16;
        for slot in 0..=newest {
            link(entries, slot, if slot == newest { 0 } else { slot + 1 });
        }
        let (slots, entries) = (NonNull::from(slots).cast(), entries.into());
        Ok(Self {
            codes: Codes { slots, entries, newest },
            #[cfg(feature = "alloc")]
            owned: Vec::new(),
            borrowed: PhantomData,
        })
    }
}

impl<Borrowed> CodeCache<Borrowed> {
    /// Finds the code, or builds it over the least recently used one.
    ///
    /// # Errors
    ///
    /// As [`Code::new`]; nothing is then evicted.
    #[inline]
    pub fn get(
        &mut self,
        channel: Channel,
        payload_bits: usize,
        coded_bits: usize,
    ) -> Result<&Code, Error> {
        self.codes.get(channel, payload_bits, coded_bits)
    }
}

impl<Borrowed> fmt::Debug for CodeCache<Borrowed> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("CodeCache").field("codes", &self.codes.entries.len()).finish()
    }
}

const MAX_CODES: usize = NO_SLOT as usize;
const BYTES_A_CODE: usize = size_of::<Code>() + size_of::<Entry>();

/// The key of a slot that holds no code. No channel has the number 15.
const NO_KEY: u32 = u32::MAX;

/// A channel and its two sizes as one number. A size that is too large for its field saturates. No code is
/// that large, so such a key is never stored and never found.
#[inline]
fn key_of(channel: Channel, payload_bits: usize, coded_bits: usize) -> u32 {
    (coded_bits.min(0xFFFF) << 16 | payload_bits.min(0xFFF) << 4 | channel as usize) as u32
}

/// With this many, most chains are empty, and the CPU predicts where a search ends.
const BUCKETS_A_SLOT: usize = 16;
/// Ends a chain. The slots of the largest cache stop just below it.
const NO_SLOT: u16 = u16::MAX;

plain_structs! {
    /// Entry `i` describes slot `i`, and also holds its share of the hash table's buckets.
    struct Entry {
        key: u32,
        /// The slots that were used just before and just after this one. They form a ring, in which the
        /// oldest slot follows the newest.
        older: u16,
        newer: u16,
        /// The next slot whose key has the same bucket.
        next_in_chain: u16,
        /// The first slot of each bucket's chain.
        buckets: [u16; BUCKETS_A_SLOT],
        _padding: u16,
    }
}

/// A cache, whoever owns its memory. Neither a hit nor an eviction takes longer in a larger one.
pub(crate) struct Codes {
    /// A code for each entry. A `&mut` to all of them would invalidate the pointers that a C caller holds.
    slots: NonNull<Code>,
    entries: NonNull<[Entry]>,
    newest: u16,
}

// SAFETY: the pointers stand for exclusive borrows of plain data, and only `&mut self` follows them.
unsafe impl Send for Codes {}
// SAFETY: likewise.
unsafe impl Sync for Codes {}

impl Codes {
    #[inline]
    pub(crate) fn get(
        &mut self,
        channel: Channel,
        payload_bits: usize,
        coded_bits: usize,
    ) -> Result<&Code, Error> {
        let key = key_of(channel, payload_bits, coded_bits);
        // SAFETY: the `CodeCache` around `self` owns or borrows this memory, and nothing else uses it.
        let entries = unsafe { self.entries.as_mut() };
        let mut slot = *first_of_chain(entries, key);
        // No entry has the number `NO_SLOT`.
        while entries.get(usize::from(slot)).is_some_and(|entry| entry.key != key) {
            slot = entries[usize::from(slot)].next_in_chain;
        }
        if slot == NO_SLOT {
            // The oldest slot becomes the newest without moving in the ring.
            slot = entries[usize::from(self.newest)].newer;
            // SAFETY: each entry has a code, which is valid as zeros too. Evicting it ends its loan.
            let oldest = unsafe { self.slots.add(slot.into()).as_mut() };
            oldest.rebuild(channel, payload_bits, coded_bits)?;
            rename(entries, slot, key);
        } else if slot != self.newest {
            let Entry { older, newer, .. } = entries[usize::from(slot)];
            link(entries, older, newer);
            link(entries, slot, entries[usize::from(self.newest)].newer);
            link(entries, self.newest, slot);
        }
        self.newest = slot;
        // SAFETY: as above, and only a later call can change the code.
        Ok(unsafe { self.slots.add(slot.into()).as_ref() })
    }
}

#[inline]
fn link(entries: &mut [Entry], older: u16, newer: u16) {
    entries[usize::from(older)].newer = newer;
    entries[usize::from(newer)].older = older;
}

#[inline]
fn first_of_chain(entries: &mut [Entry], key: u32) -> &mut u16 {
    // Fibonacci hashing, scaled to the range without a division.
    let hash = u64::from(key).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    let bucket = ((hash * (entries.len() * BUCKETS_A_SLOT) as u64) >> 32) as usize;
    &mut entries[bucket / BUCKETS_A_SLOT].buckets[bucket % BUCKETS_A_SLOT]
}

/// Moves `slot` from the chain of the key that it had, if any, to that of `key`.
fn rename(entries: &mut [Entry], slot: u16, key: u32) {
    let Entry { key: evicted, next_in_chain: rest, .. } = entries[usize::from(slot)];
    if evicted != NO_KEY {
        let mut before = first_of_chain(entries, evicted);
        while *before != slot {
            let next = usize::from(*before);
            before = &mut entries[next].next_in_chain;
        }
        *before = rest;
    }
    let next_in_chain = core::mem::replace(first_of_chain(entries, key), slot);
    let entry = &mut entries[usize::from(slot)];
    (entry.key, entry.next_in_chain) = (key, next_in_chain);
}
