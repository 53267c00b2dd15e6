//! The most recently used codes, for a receiver that learns its sizes in the decode call.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;

use crate::{Channel, Code, Error};

/// A cache of codes, whether [`CodeCache`] or that of the C interface.
pub(crate) trait Codes {
    /// As [`CodeCache::get`].
    fn get(
        &mut self,
        channel: Channel,
        payload_bits: usize,
        coded_bits: usize,
    ) -> Result<&Code, Error>;
}

/// Holds the most recently used codes, for one thread. Only [`CodeCache::new`] allocates.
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
#[cfg(feature = "alloc")]
pub struct CodeCache {
    directory: Directory<Vec<Entry>>,
    codes: Vec<Code>,
}

#[cfg(feature = "alloc")]
impl CodeCache {
    /// A cache with room for so many codes.
    ///
    /// # Errors
    ///
    /// [`Error::CacheSize`] or [`Error::OutOfMemory`].
    pub fn new(codes: usize) -> Result<Self, Error> {
        check_size(codes)?;
        let placeholder = Code::new(Channel::Bch, 32, 864)?;
        Ok(Self {
            directory: Directory::new(filled(Entry::EMPTY, codes)?),
            codes: filled(placeholder, codes)?,
        })
    }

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
        let build = |slot: usize| self.codes[slot].rebuild(channel, payload_bits, coded_bits);
        let slot = self.directory.slot_of(Key::new(channel, payload_bits, coded_bits), build)?;
        Ok(&self.codes[slot])
    }
}

#[cfg(feature = "alloc")]
impl Codes for CodeCache {
    fn get(
        &mut self,
        channel: Channel,
        payload_bits: usize,
        coded_bits: usize,
    ) -> Result<&Code, Error> {
        CodeCache::get(self, channel, payload_bits, coded_bits)
    }
}

#[cfg(feature = "alloc")]
impl fmt::Debug for CodeCache {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("CodeCache").field("codes", &self.codes.len()).finish()
    }
}

#[cfg(feature = "alloc")]
fn filled<T: Clone>(value: T, count: usize) -> Result<Vec<T>, Error> {
    let mut values = Vec::new();
    values.try_reserve_exact(count).map_err(|_| Error::OutOfMemory)?;
    values.resize(count, value);
    Ok(values)
}

pub(crate) const MAX_CODES: usize = NO_SLOT as usize;

pub(crate) fn check_size(codes: usize) -> Result<(), Error> {
    if (1..=MAX_CODES).contains(&codes) { Ok(()) } else { Err(Error::CacheSize) }
}

/// A channel and its two sizes as one number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key(u32);

impl Key {
    /// The key of a slot that holds no code. No channel has the number 15.
    const NONE: Self = Self(u32::MAX);

    /// A size that is too large for its field saturates. No code is that large, so such a key is never
    /// stored and never found.
    #[inline]
    pub(crate) fn new(channel: Channel, payload_bits: usize, coded_bits: usize) -> Self {
        let (payload_bits, coded_bits) = (payload_bits.min(0xFFF), coded_bits.min(0xFFFF));
        Self((coded_bits << 16 | payload_bits << 4 | channel as usize) as u32)
    }

    #[inline]
    fn bucket(self, slots: usize) -> usize {
        // Fibonacci hashing, scaled to the range without a division.
        let hash = u64::from(self.0).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        ((hash * (slots * BUCKETS_A_SLOT) as u64) >> 32) as usize
    }
}

/// With this many, most chains are empty, and the CPU predicts where a search ends.
const BUCKETS_A_SLOT: usize = 16;
/// Ends a chain. The slots of the largest cache stop just below it.
const NO_SLOT: u16 = u16::MAX;

/// Entry `i` describes slot `i`, and also holds its share of the hash table's buckets.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    key: Key,
    /// The slots that were used just before and just after this one. They form a ring, in which the
    /// oldest slot follows the newest.
    older: u16,
    newer: u16,
    /// The next slot whose key has the same bucket.
    next_in_chain: u16,
    /// The first slot of each bucket's chain.
    buckets: [u16; BUCKETS_A_SLOT],
}

impl Entry {
    pub(crate) const EMPTY: Self =
        Self { key: Key::NONE, older: 0, newer: 0, next_in_chain: NO_SLOT, buckets: [NO_SLOT; _] };
}

/// Says which slot holds which code, and which was used longest ago. Neither a hit nor an eviction takes
/// longer in a larger cache. The owner keeps the slots, since Rust and C have them in different memory.
pub(crate) struct Directory<Entries> {
    entries: Entries,
    newest: u16,
}

impl<Entries: AsMut<[Entry]>> Directory<Entries> {
    /// `entries` are all empty, and their number has passed [`check_size`].
    pub(crate) fn new(mut entries: Entries) -> Self {
        let last = (entries.as_mut().len() - 1) as u16;
        for slot in 0..=last {
            link(entries.as_mut(), slot, if slot == last { 0 } else { slot + 1 });
        }
        Self { entries, newest: last }
    }

    /// On a miss, `build` makes the code in the slot that it is given, or fails and leaves it alone.
    #[inline]
    pub(crate) fn slot_of(
        &mut self,
        key: Key,
        build: impl FnOnce(usize) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let entries = self.entries.as_mut();
        let mut slot = *first_of_chain(entries, key);
        // No entry has the number `NO_SLOT`.
        while let Some(&Entry { key: held, older, newer, next_in_chain, .. }) =
            entries.get(usize::from(slot))
        {
            if held == key {
                if slot != self.newest {
                    link(entries, older, newer);
                    link(entries, slot, entries[usize::from(self.newest)].newer);
                    link(entries, self.newest, slot);
                    self.newest = slot;
                }
                return Ok(slot.into());
            }
            slot = next_in_chain;
        }
        self.replace_oldest(key, build)
    }

    #[inline(never)]
    fn replace_oldest(
        &mut self,
        key: Key,
        build: impl FnOnce(usize) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let entries = self.entries.as_mut();
        let oldest = entries[usize::from(self.newest)].newer;
        build(oldest.into())?;
        rename(entries, oldest, key);
        // The oldest slot becomes the newest without moving in the ring.
        self.newest = oldest;
        Ok(oldest.into())
    }
}

#[inline]
fn link(entries: &mut [Entry], older: u16, newer: u16) {
    entries[usize::from(older)].newer = newer;
    entries[usize::from(newer)].older = older;
}

#[inline]
fn first_of_chain(entries: &mut [Entry], key: Key) -> &mut u16 {
    let bucket = key.bucket(entries.len());
    &mut entries[bucket / BUCKETS_A_SLOT].buckets[bucket % BUCKETS_A_SLOT]
}

/// Moves `slot` from the chain of the key that it had, if any, to that of `key`.
fn rename(entries: &mut [Entry], slot: u16, key: Key) {
    let Entry { key: evicted, next_in_chain: rest, .. } = entries[usize::from(slot)];
    if evicted != Key::NONE {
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
