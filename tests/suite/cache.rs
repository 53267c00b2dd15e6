//! The cache of codes, beside a plain list in the order of use.

use nrpolar::Channel::{Dci, Sci1, Sci2, Uci};
use nrpolar::{BitLayout, Code, CodeCache, Error};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::support::random;

fn codeword(code: &Code) -> Vec<u8> {
    let mut coded = vec![0; code.coded_bits().div_ceil(8)];
    code.encode(0x4601, BitLayout::Packed, &[0x6B; 8], &mut coded).unwrap();
    coded
}

#[test]
fn a_cache_gives_the_code_asked_for_and_evicts_the_least_recently_used() {
    let random = &mut random();
    for room in [1, 2, 7, 40] {
        let mut cache = CodeCache::new(room).unwrap();
        // Each key with the address of its code, the oldest first.
        let mut held = Vec::new();
        let mut counts = [0; 3];
        for _ in 0..1500 {
            let channel = *[Dci, Sci1, Sci2, Uci].choose(random).unwrap();
            // Only a DCI may have 11 bits.
            let (a, g) =
                (random.random_range(11..=13 + room / 4), 108 << random.random_range(0..2));
            let (cached, fresh) = (cache.get(channel, a, g), Code::new(channel, a, g));
            assert_eq!(cached.map(codeword), fresh.as_ref().map(codeword).map_err(|&error| error));
            let Ok(cached) = cached else {
                counts[0] += 1;
                continue;
            };

            let (key, address) = ((channel, a, g), std::ptr::from_ref(cached));
            let hit = held.iter().position(|&(other, _)| other == key);
            counts[1 + usize::from(hit.is_some())] += 1;
            match hit.or((held.len() == room).then_some(0)) {
                Some(at) => assert_eq!(held.remove(at).1, address),
                None => assert!(held.iter().all(|&(_, other)| other != address)),
            }
            held.push((key, address));
        }
        assert!(counts.iter().all(|&count| count > 20), "refusals, misses and hits: {counts:?}");
    }
}

#[test]
fn a_cache_has_room_for_1_to_65535_codes() {
    for codes in [0, 65536, usize::MAX] {
        assert_eq!(CodeCache::new(codes).unwrap_err(), Error::CacheSize);
    }
}

#[test]
fn a_size_that_differs_from_a_cached_one_only_in_a_high_bit_is_refused() {
    let mut cache = CodeCache::new(1).unwrap();
    cache.get(Dci, 39, 216).unwrap();
    for high in (8..usize::BITS).map(|power| 1 << power) {
        assert_eq!(cache.get(Dci, 39 + high, 216).err(), Some(Error::PayloadBits));
        if high >= 8192 {
            assert_eq!(cache.get(Dci, 39, 216 + high).err(), Some(Error::TooManyCodedBits));
        }
    }
}

#[test]
fn a_cache_works_in_memory_of_any_alignment_and_contents() {
    let size = CodeCache::memory_size(2).unwrap();
    let mut memory = vec![0xA5; size + 8];
    assert_eq!(CodeCache::in_memory(&mut memory[..size - 1], 2).unwrap_err(), Error::MemorySize);
    for skip in 0..8 {
        let mut cache = CodeCache::in_memory(&mut memory[skip..][..size], 2).unwrap();
        for payload_bits in [39, 40, 39, 41, 40] {
            let expected = codeword(&Code::new(Dci, payload_bits, 216).unwrap());
            assert_eq!(codeword(cache.get(Dci, payload_bits, 216).unwrap()), expected);
        }
    }
}
