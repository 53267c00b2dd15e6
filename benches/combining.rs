//! `cargo bench --bench combining`: one call that combines bursts of the BCH, at list size 8.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use nrpolar::{Backend, BchPayload, BitLayout, Channel, Code, Decoder, Options};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

const CELL_ID: u16 = 500;
const MAX_BLOCKS: u32 = 8;
const RECEPTIONS: usize = 128;
/// The Es/N0 of all bursts together: that of four at -16.4 dB.
const CELL_EDGE_DB: f32 = -10.4;

/// The bursts of one call, from a random frame number.
fn receive(offsets: &[u16], es_n0: f32, random: &mut Xoshiro256PlusPlus) -> Vec<Vec<i8>> {
    let code = Code::new(Channel::Bch, 32, 864).unwrap();
    let amplitude = (2.0 * 10_f32.powf(es_n0 / 10.0) / offsets.len() as f32).sqrt();
    let (mib, first) = (random.random(), random.random_range(0..1024_u16));
    let burst = |&offset: &u16| {
        let fields =
            BchPayload { mib, frame_number: (first + offset) % 1024, ..Default::default() };
        let (payload, mut coded) = (fields.pack(CELL_ID, MAX_BLOCKS).unwrap(), [0; 864 / 8]);
        code.encode(0, BitLayout::Packed, &payload, &mut coded).unwrap();
        let sample = |bit: usize| {
            let sent = if coded[bit / 8] << (bit % 8) < 0x80 { amplitude } else { -amplitude };
            (24.0 * (sent + random.sample::<f32, _>(StandardNormal))).round() as i8
        };
        (0..864).map(sample).collect()
    };
    offsets.iter().map(burst).collect()
}

fn combining(criterion: &mut Criterion) {
    let usual: Vec<u16> = (0..16).map(|burst| 2 * burst).collect();
    // Each bit of the frame number changes in some burst, so there are all 512 guesses.
    let worst = [0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 3, 5, 7, 9, 11, 13];
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut decoder, options) = (Decoder::new(8, Backend::Auto).unwrap(), Options::default());
    let mut group = criterion.benchmark_group("combine");
    group
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .sample_size(20);
    for (name, offsets) in [
        ("2", &usual[..2]),
        ("4", &usual[..4]),
        ("8", &usual[..8]),
        ("16", &usual),
        ("worst", &worst),
    ] {
        for (signal, es_n0) in [("edge", CELL_EDGE_DB), ("noise", f32::NEG_INFINITY)] {
            let receptions: Vec<_> =
                (0..RECEPTIONS).map(|_| receive(offsets, es_n0, random)).collect();
            let calls: Vec<Vec<&[i8]>> = receptions
                .iter()
                .map(|bursts| bursts.iter().map(Vec::as_slice).collect())
                .collect();
            let mut calls = calls.iter().cycle();
            group.bench_function(format!("{name}/{signal}"), |bencher| {
                bencher.iter(|| {
                    let bursts = calls.next().expect("a cycle has no end");
                    black_box(
                        decoder
                            .combine_bch(&options, CELL_ID, MAX_BLOCKS, bursts, offsets)
                            .unwrap(),
                    )
                });
            });
        }
    }
}

criterion_group!(benches, combining);
criterion_main!(benches);
