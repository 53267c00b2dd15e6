//! The slots of a base station and of a handset, as `docs/performance.md` describes them.

use criterion::Criterion;
use nrpolar::{Backend, Channel, Code, CodeCache, Decoder, Options, PdcchCandidate, PdcchHit};
use rand::prelude::*;

use crate::workloads::{Air, FRAMES, seeded};

const LIST_SIZE: usize = 8;
const CELL_ID: u32 = 500;

fn handles() -> (Decoder<'static>, CodeCache) {
    let decoder = Decoder::new(LIST_SIZE, Backend::Auto).expect("memory for a decoder");
    (decoder, CodeCache::new(32).expect("memory for a cache"))
}

/// Five UCIs in eight are on a PUCCH, and the others on a PUSCH.
fn random_uci(random: &mut impl Rng) -> Code {
    let (most_bits, multiple) = if random.random_ratio(5, 8) { (60, 32) } else { (300, 2) };
    let payload_bits = random.random_range(12..=most_bits);
    let crc_bits = if payload_bits < 20 { 6 } else { 11 };
    let rate_per_mille: usize = random.random_range(150..=500);
    let coded_bits = ((payload_bits + crc_bits) * 1000 / rate_per_mille).next_multiple_of(multiple);
    Code::new(Channel::Uci, payload_bits, coded_bits).expect("a legal code")
}

/// An iteration finds or builds the code of one UCI, and decodes it.
pub fn base_station(criterion: &mut Criterion) {
    let mut random = seeded();
    let ucis: Vec<_> = (0..FRAMES)
        .map(|_| {
            let code = random_uci(&mut random);
            (code.payload_bits(), Air::Fading.send(&code, &mut random).1)
        })
        .collect();
    let (mut decoder, mut cache) = handles();
    let mut options = Options::default();
    let mut ucis = ucis.iter().cycle();
    criterion.bench_function("slot/base-station", |bencher| {
        bencher.iter(|| {
            let (payload_bits, llrs) = ucis.next().expect("a cycle has no end");
            let code = cache.get(Channel::Uci, *payload_bits, llrs.len()).expect("a legal code");
            // This is half the rate at which the CRC alone passes noise.
            options.max_false_alarm = Some(LIST_SIZE as f32 / (2 << code.crc_bits()) as f32);
            decoder.decode(code, &options, llrs, &mut [0; 64]).expect("valid arguments")
        });
    });
}

struct SearchSpace {
    coreset: u32,
    /// The candidates at levels 1, 2, 4, 8 and 16.
    counts: [u32; 5],
    sizes: &'static [u16],
}

const COMMON_SPACE: SearchSpace = SearchSpace { coreset: 0, counts: [0, 0, 4, 2, 1], sizes: &[39] };
const OWN_SPACE: SearchSpace =
    SearchSpace { coreset: 1, counts: [6, 6, 3, 2, 1], sizes: &[41, 57] };

impl SearchSpace {
    /// The candidates have no LLRs yet.
    fn candidates<'a>(&self, c_init: u32, rntis: &'a [u16]) -> Vec<PdcchCandidate<'a, i8>> {
        let mut candidates = Vec::new();
        for (level, count) in [1, 2, 4, 8, 16].into_iter().zip(self.counts) {
            for index in 0..count {
                let mut candidate = PdcchCandidate::new(level, level * index, &[]);
                (candidate.coreset, candidate.c_init) = (self.coreset, Some(c_init));
                (candidate.sizes, candidate.rntis) = (self.sizes, rntis);
                candidates.push(candidate);
            }
        }
        candidates
    }
}

fn candidates_of_slot(users: &[u16]) -> Vec<PdcchCandidate<'_, i8>> {
    let mut candidates = COMMON_SPACE.candidates(CELL_ID, &[0xFFFF, 0xFFFE, 0x010B]);
    for rntis in users.chunks(1) {
        candidates.extend(OWN_SPACE.candidates(u32::from(rntis[0]) << 16 | CELL_ID, rntis));
    }
    candidates
}

/// An iteration is the blind search of one slot of noise.
pub fn handset(criterion: &mut Criterion) {
    for (name, last_rnti) in [("slot/handset", 0x4601), ("slot/12-users", 0x460C)] {
        let users: Vec<u16> = (0x4601..=last_rnti).collect();
        let slot = candidates_of_slot(&users);
        let mut candidates = slot.repeat(FRAMES.div_ceil(slot.len()));
        let mut random = seeded();
        let noise: Vec<_> = (candidates.iter())
            .map(|candidate| Code::new(Channel::Dci, 39, 108 * candidate.level as usize))
            .map(|code| Air::Noise.send(&code.expect("a legal code"), &mut random).1)
            .collect();
        candidates.iter_mut().zip(&noise).for_each(|(candidate, llrs)| candidate.llrs = llrs);

        let (mut decoder, mut cache) = handles();
        let mut hits = vec![PdcchHit::default(); slot.len()];
        let mut slots = candidates.chunks(slot.len()).cycle();
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| {
                let candidates = slots.next().expect("a cycle has no end");
                decoder
                    .search_pdcch(&mut cache, &Options::default(), candidates, &mut hits)
                    .expect("valid arguments")
            });
        });
    }
}
