//! `cargo bench`, or `cargo bench -- <filter>` such as `fading/`: each call of the Rust interface.
//! An iteration is one call. `make profile` has every workload, through the C interface.

#[allow(dead_code, unused_imports)]
#[path = "../tests/suite/statistics/propagation.rs"]
mod propagation;
#[allow(dead_code, unused_imports)]
#[path = "../tests/suite/reference/mod.rs"]
mod reference;
#[allow(dead_code, unused_imports, unused_macros)]
#[path = "../tests/suite/support/mod.rs"]
mod support;

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use nrpolar::{Backend, BitLayout, Code, Decoder, Outcome, PdcchHit};
use propagation::Fading;
use support::slot::{CCE_BITS, Searcher, every_candidate};
use support::transmitter::to_i8;
use support::{Awgn, Message, RNTI, dci, default_options, random, uci};

/// With fewer distinct frames, the branch predictor learns them.
const FRAMES: usize = 2048;
const BATCH: usize = 16;

fn codes() -> [(&'static str, Code); 2] {
    [("DCI-39-432", dci(39, 432)), ("UCI-100-288", uci(100, 288))]
}

/// True LLRs at 4 steps a nat, this far above the code's capacity.
fn frames(code: &Code, fading: Fading, decibels: f32) -> Vec<Vec<i8>> {
    let rate = code.block_bits() as f32 / code.block_coded_bits() as f32;
    let channel = fading.at(10.0 * ((4_f32.powf(rate) - 1.0) / 2.0).log10() + decibels);
    let random = &mut random();
    let samples = (0..FRAMES).map(|_| channel.receive(&Message::random(code, random), random));
    samples.map(|samples| to_i8(&samples, 4.0 * channel.nats_per_unit())).collect()
}

/// Times `call` on each of the inputs in turn.
fn time<T, R>(criterion: &mut Criterion, name: &str, inputs: &[T], mut call: impl FnMut(&T) -> R) {
    let mut inputs = inputs.iter().cycle();
    criterion.bench_function(name, |bencher| bencher.iter(|| inputs.next().map(&mut call)));
}

fn decoding(criterion: &mut Criterion) {
    let (mut decoder, options) = (Decoder::new(8, Backend::Auto).unwrap(), default_options());
    let mut room = [[0; 16]; BATCH];
    let (mut payloads, mut outcomes) =
        (room.each_mut().map(|payload| &mut payload[..]), [Outcome::default(); BATCH]);
    for (air, fading, decibels) in [
        ("fading", Fading::Rayleigh(4), 9.0),
        ("strong", Fading::Flat, 9.0),
        ("threshold", Fading::Flat, 2.2),
    ] {
        for (name, code) in codes() {
            let frames = frames(&code, fading, decibels);
            let frames: Vec<_> = frames.iter().map(Vec::as_slice).collect();
            time(criterion, &format!("{air}/{name}"), &frames, |llrs| {
                decoder.decode(&code, &options, llrs, payloads[0]).unwrap()
            });
            let batches: Vec<_> = frames.chunks(BATCH).collect();
            time(criterion, &format!("{air}/{name}/x{BATCH}"), &batches, |llrs| {
                decoder.decode_batch(&code, &options, llrs, &mut payloads, &mut outcomes).unwrap()
            });
        }
    }
}

/// Every candidate of a CORESET of 16 CCEs, on noise.
fn searching(criterion: &mut Criterion) {
    let random = &mut random();
    let noise: Vec<_> = (0..FRAMES * CCE_BITS).map(|_| Awgn::at(0.0).noise(random)).collect();
    let noise = to_i8(&noise, 16.0);
    let slots: Vec<_> = (noise.chunks(16 * CCE_BITS))
        .map(|coreset| every_candidate(coreset, Some(500), &[39], &[RNTI]))
        .collect();
    let (Searcher { mut decoder, mut cache }, options) = (Searcher::fastest(), default_options());
    let mut hits = vec![PdcchHit::default(); slots[0].len()];
    time(criterion, "search", &slots, |candidates| {
        decoder.search_pdcch(&mut cache, &options, candidates, &mut hits).unwrap()
    });
}

fn encoding(criterion: &mut Criterion) {
    for (name, code) in codes() {
        time(criterion, &format!("encode/{name}"), &[[0x5A; 16]], |payload| {
            code.encode(RNTI, BitLayout::Packed, payload, black_box(&mut [0; 64])).unwrap()
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800))
        .nresamples(5000);
    targets = decoding, searching, encoding
}
criterion_main!(benches);
