//! `cargo bench`, or `cargo bench -- <filter>` such as `list/` or `W1`.
//!
//! One iteration is one call. Throughput is in payload bits, so Melem/s reads as Mbit/s. Each decode
//! benchmark also prints its block errors.

mod slots;
mod workloads;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput, criterion_group, criterion_main};
use nrpolar::{Backend, BitLayout, Decoder, Options, Outcome, Precision, Strategy};
use workloads::{
    AGGREGATION_LEVELS, Air, FRAMES, Frames, LENGTHS, MOTHER_CODES, OTHER_CHANNELS, SIX_CODES,
    Workload,
};

/// How frames are decoded.
#[derive(Clone, Copy)]
struct Setting {
    options: Options<'static>,
    backend: Backend,
    frames_a_call: usize,
}

impl Setting {
    /// The defaults, after `change`.
    fn with(change: impl FnOnce(&mut Self)) -> Self {
        let mut setting =
            Self { options: Options::default(), backend: Backend::Auto, frames_a_call: 1 };
        change(&mut setting);
        setting
    }
}

/// Decodes a workload's frames round and round.
struct Receiver<'a> {
    frames: &'a Frames,
    setting: Setting,
    decoder: Decoder<'static>,
    llrs: Vec<&'a [i8]>,
    next: usize,
}

/// The most frames in a call.
const BATCH: usize = 16;

impl<'a> Receiver<'a> {
    fn new(frames: &'a Frames, setting: Setting) -> Self {
        let decoder = Decoder::new(setting.options.list_size, setting.backend)
            .expect("a backend of this CPU");
        Self {
            frames,
            setting,
            decoder,
            llrs: frames.llrs.iter().map(Vec::as_slice).collect(),
            next: 0,
        }
    }

    /// Makes `calls` calls, and shows `inspect` each frame's number and payload.
    fn run(&mut self, calls: u64, mut inspect: impl FnMut(usize, &[u8])) {
        let Setting { options, frames_a_call: count, .. } = self.setting;
        let mut room = [[0; 64]; BATCH];
        let payloads = &mut room.each_mut().map(|payload| &mut payload[..])[..count];
        let outcomes = &mut [Outcome::default(); BATCH][..count];
        for _ in 0..calls {
            if self.next + count > FRAMES {
                self.next = 0;
            }
            let llrs = &self.llrs[self.next..][..count];
            self.decoder
                .decode_batch(&self.frames.code, &options, llrs, payloads, outcomes)
                .expect("valid arguments");
            for payload in &*payloads {
                inspect(self.next, payload);
                self.next += 1;
            }
        }
    }

    fn block_errors(&mut self) -> usize {
        let (sent, mut errors) = (&self.frames.payloads, 0);
        let calls = FRAMES / self.setting.frames_a_call;
        self.run(calls as u64, |frame, payload| {
            errors += usize::from(!payload.starts_with(&sent[frame]))
        });
        errors
    }
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn decode(group: &mut BenchmarkGroup<WallTime>, workload: Workload, label: &str, setting: Setting) {
    let bits = (workload.build)().payload_bits() * setting.frames_a_call;
    let mut frames = None;
    group.throughput(Throughput::Elements(bits as u64));
    group.bench_function(format!("{}/{label}", workload.name), |bencher| {
        let mut receiver = Receiver::new(frames.get_or_insert_with(|| workload.frames()), setting);
        bencher.iter_custom(|calls| timed(|| receiver.run(calls, |_, _| ())));
    });
    if let Some(frames) = frames.filter(|_| workload.air != Air::Noise) {
        println!(
            "{} block errors in {FRAMES} frames\n",
            Receiver::new(&frames, setting).block_errors()
        );
    }
}

fn sweep(
    criterion: &mut Criterion,
    name: &str,
    workloads: &[Workload],
    settings: &[(String, Setting)],
) {
    let mut group = criterion.benchmark_group(name);
    for &workload in workloads {
        for (label, setting) in settings {
            decode(&mut group, workload, label, *setting);
        }
    }
}

fn decoding(criterion: &mut Criterion) {
    let list = |size: usize| (format!("L{size}"), Setting::with(|it| it.options.list_size = size));
    sweep(criterion, "list", MOTHER_CODES, &[1, 2, 4, 8, 16, 32].map(list));
    sweep(criterion, "length", LENGTHS, &[8, 16, 32].map(list));
    sweep(criterion, "channel", &[AGGREGATION_LEVELS, OTHER_CHANNELS].concat(), &[list(8)]);

    let strategies = [
        ("CK", Strategy::CheckAndKeep),
        ("CR", Strategy::CheckAndRemove),
        ("CS", Strategy::CheckAndSelect),
    ];
    let strategies = strategies
        .map(|(name, strategy)| (name.into(), Setting::with(|it| it.options.strategy = strategy)));
    sweep(criterion, "strategy", MOTHER_CODES, &strategies);

    let precisions = [("i8", Precision::I8), ("i16", Precision::I16)];
    let precisions = precisions
        .map(|(name, width)| (name.into(), Setting::with(|it| it.options.precision = width)));
    sweep(criterion, "precision", MOTHER_CODES, &precisions);

    let (mut backends, mut adaptive) = (Vec::new(), Vec::new());
    for frames_a_call in [1, BATCH] {
        for backend in [Backend::Portable, Backend::Avx2, Backend::Avx512] {
            let setting = Setting { backend, frames_a_call, options: Options::default() };
            backends.push((format!("{}/x{frames_a_call}", backend.name()), setting));
        }
        let setting =
            Setting::with(|it| (it.options.adaptive, it.frames_a_call) = (true, frames_a_call));
        adaptive.push((format!("x{frames_a_call}"), setting));
    }
    backends.retain(|(_, setting)| setting.backend.is_available());
    sweep(criterion, "backend", MOTHER_CODES, &backends);
    sweep(criterion, "adaptive", MOTHER_CODES, &adaptive);
}

/// The frames that a stack sees: alone or in twos, and mostly far above the threshold.
fn conditions(criterion: &mut Criterion) {
    let setting = |list_size: usize, frames_a_call: usize| {
        let setting = Setting::with(|it| {
            (it.options.list_size, it.frames_a_call) = (list_size, frames_a_call)
        });
        (format!("L{list_size}/x{frames_a_call}"), setting)
    };
    for (name, air, settings) in [
        ("fading", Air::Fading, &[setting(8, 1), setting(32, 1)][..]),
        ("strong", Air::Strong, &[setting(8, 1)]),
        ("threshold", Air::Threshold, &[setting(8, 1), setting(8, 2), setting(8, BATCH)]),
        ("noise", Air::Noise, &[setting(8, 1)]),
    ] {
        let workloads: Vec<_> = SIX_CODES.iter().map(|&code| Workload { air, ..code }).collect();
        sweep(criterion, name, &workloads, settings);
    }
}

/// One code, a decoder a thread. An iteration is a frame on each, so equal times are perfect scaling.
fn threads(criterion: &mut Criterion) {
    let frames = MOTHER_CODES[0].frames();
    for threads in [1, 2] {
        let mut receivers: Vec<_> =
            (0..threads).map(|_| Receiver::new(&frames, Setting::with(|_| ()))).collect();
        criterion.bench_function(&format!("threads/W1/{threads}"), |bencher| {
            bencher.iter_custom(|calls| {
                timed(|| {
                    std::thread::scope(|scope| {
                        for receiver in &mut receivers {
                            scope.spawn(move || receiver.run(calls, |_, _| ()));
                        }
                    });
                })
            });
        });
    }
}

fn building_and_encoding(criterion: &mut Criterion) {
    let workloads = [MOTHER_CODES, AGGREGATION_LEVELS, OTHER_CHANNELS].concat();
    for workload in workloads.iter().filter(|workload| workload.air != Air::Noise) {
        criterion.bench_function(&format!("build/{}", workload.name), |bencher| {
            bencher.iter(workload.build)
        });

        let code = (workload.build)();
        let (payload, mut coded) = ([0x5A; 64], [0; 512]);
        let mut group = criterion.benchmark_group("encode");
        group.throughput(Throughput::Elements(code.payload_bits() as u64));
        group.bench_function(workload.name, |bencher| {
            bencher.iter(|| {
                code.encode(0, BitLayout::Packed, black_box(&payload), black_box(&mut coded))
            });
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800))
        .nresamples(5000);
    targets = decoding, conditions, slots::base_station, slots::handset, threads, building_and_encoding
}
criterion_main!(benches);
