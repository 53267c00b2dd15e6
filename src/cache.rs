//! The most recently used codes, for a receiver that learns its sizes in the decode call.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;

use crate::{Channel, Code, Error};

/// A cache of codes, whether [`CodeCache`] or that of the C interface.
pub(crate) trait Codes {
    /// As [`CodeCache::get`].
    #[allow(dead_code, reason = "the blind search will call it")]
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
        let slot = self.directory.slot_of(Key { channel, payload_bits, coded_bits }, build)?;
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

pub(crate) fn check_size(codes: usize) -> Result<(), Error> {
    if (1..=usize::from(u16::MAX)).contains(&codes) { Ok(()) } else { Err(Error::CacheSize) }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key {
    pub channel: Channel,
    pub payload_bits: usize,
    pub coded_bits: usize,
}

impl Key {
    #[inline]
    fn bucket(self, buckets: usize) -> usize {
        let packed = self.coded_bits << 14 ^ self.payload_bits << 3 ^ self.channel as usize;
        // Fibonacci hashing, scaled to the range without a division.
        let hash = (packed as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        ((hash * buckets as u64) >> 32) as usize
    }
}

/// Entry `i` describes slot `i`, and also starts the chain of bucket `i`.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    key: Option<Key>,
    last_use: u64,
    next_in_chain: Option<u16>,
    first_of_bucket: Option<u16>,
}

impl Entry {
    pub(crate) const EMPTY: Self =
        Self { key: None, last_use: 0, next_in_chain: None, first_of_bucket: None };
}

/// Which slot holds which code: a chained hash table, so a hit costs the same in a cache of any
/// size. The slots are the owner's, since Rust and C keep them in different memory.
pub(crate) struct Directory<Entries> {
    entries: Entries,
    uses: u64,
}

impl<Entries: AsMut<[Entry]>> Directory<Entries> {
    /// `entries` are all empty, and their number has passed [`check_size`].
    pub(crate) fn new(entries: Entries) -> Self {
        Self { entries, uses: 0 }
    }

    /// On a miss, `build` makes the code in the slot that it is given, or fails and leaves it alone.
    #[inline]
    pub(crate) fn slot_of(
        &mut self,
        key: Key,
        build: impl FnOnce(usize) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let entries = self.entries.as_mut();
        let found = chain_of(entries, key).find(|&slot| entries[slot].key == Some(key));
        let slot = found.map_or_else(|| replace_oldest(entries, key, build), Ok)?;
        self.uses += 1;
        entries[slot].last_use = self.uses;
        Ok(slot)
    }
}

/// The slots whose keys share a bucket with `key`.
#[inline]
fn chain_of(entries: &[Entry], key: Key) -> impl Iterator<Item = usize> {
    let first = entries[key.bucket(entries.len())].first_of_bucket;
    core::iter::successors(first, |&slot| entries[usize::from(slot)].next_in_chain).map(usize::from)
}

#[cold]
fn replace_oldest(
    entries: &mut [Entry],
    key: Key,
    build: impl FnOnce(usize) -> Result<(), Error>,
) -> Result<usize, Error> {
    let slot = (0..entries.len()).min_by_key(|&slot| entries[slot].last_use).expect("not empty");
    build(slot)?;

    let link = Some(slot as u16);
    if let Some(evicted) = entries[slot].key.replace(key) {
        let rest = entries[slot].next_in_chain;
        let before = chain_of(entries, evicted).find(|&at| entries[at].next_in_chain == link);
        match before {
            Some(before) => entries[before].next_in_chain = rest,
            None => entries[evicted.bucket(entries.len())].first_of_bucket = rest,
        }
    }
    let first = &mut entries[key.bucket(entries.len())].first_of_bucket;
    entries[slot].next_in_chain = core::mem::replace(first, link);
    Ok(slot)
}
