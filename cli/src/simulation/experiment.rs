//! Measures one point of an error-rate curve.
//!
//! Frames come in chunks, each with a generator seeded by its number, and the decision to stop falls
//! between rounds of chunks. So the counts do not depend on the threads or on their timing.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use nrpolar::{Backend, Decoder, Options};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;
use rayon::prelude::*;

use super::{chunk::Link, counts::Counts, fading::Fading, noise::Awgn, snr::SnrScale};
use crate::arguments::NamedCode;

const CHUNK_FRAMES: u64 = 64;
const FIRST_ROUND_FRAMES: u64 = 32 * CHUNK_FRAMES;
const PROGRESS: &str = "{msg} {wide_bar} {human_pos} frames, {eta} left";

/// When a point is finished.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The errors that every decoder must have made.
    pub errors: u64,
    /// The frames after which to stop anyway.
    pub max_frames: u64,
}

impl Effort {
    pub fn is_met_by(self, counts: &Counts) -> bool {
        counts.errors >= self.errors || counts.frames >= self.max_frames
    }

    /// The frames that it will take, at the rate so far.
    fn expected_frames(self, counts: &Counts) -> u64 {
        (counts.frames.saturating_mul(self.errors) / counts.errors.max(1)).min(self.max_frames)
    }
}

/// Several decoders of one code, which all see the same frames.
pub struct Experiment<'a> {
    pub code: &'a NamedCode,
    pub decoders: &'a [Options<'static>],
    pub backend: Backend,
    pub fading: Option<Fading>,
    pub scale: SnrScale,
    pub effort: Effort,
    pub seed: u64,
}

impl Experiment<'_> {
    /// The counts of each decoder at one SNR. A terminal shows the progress.
    pub fn measure(&self, snr: f64) -> Result<Vec<Counts>> {
        let (code, decoders, fading) = (&self.code.code, self.decoders, self.fading);
        let es_n0 = self.scale.to_bpsk_es_n0(snr, code);
        let amplitude = (2.0 * libm::exp10(es_n0 / 10.0)).sqrt() as f32;
        let link = Link { code, decoders, awgn: Awgn::new(es_n0), fading, amplitude };
        let point_seed = mix(mix(self.seed) ^ es_n0.to_bits());
        let progress = ProgressBar::new(self.effort.max_frames)
            .with_style(ProgressStyle::with_template(PROGRESS)?)
            .with_message(format!("{} at {snr} dB", self.code))
            .with_finish(ProgressFinish::AndClear);

        let longest_list = decoders.iter().fold(1, |most, options| options.list_size.max(most));
        let new_decoder = || Decoder::new(longest_list, self.backend);
        let nothing = || vec![Counts::default(); self.decoders.len()];
        let (mut totals, mut done) = (nothing(), 0);
        while !totals.iter().all(|counts| self.effort.is_met_by(counts)) {
            let round = (done / 8).max(FIRST_ROUND_FRAMES).next_multiple_of(CHUNK_FRAMES);
            let end = (done + round).min(self.effort.max_frames);
            let chunks = (done / CHUNK_FRAMES..end.div_ceil(CHUNK_FRAMES)).into_par_iter();
            let counts = chunks.map_init(new_decoder, |decoder, chunk| {
                let frames = CHUNK_FRAMES.min(end - chunk * CHUNK_FRAMES);
                progress.inc(frames);
                link.count(decoder.as_mut().map_err(|error| *error)?, frames, point_seed ^ chunk)
            });
            let counts = counts.try_reduce(nothing, |left, right| Ok(sum(left, &right)))?;
            (totals, done) = (sum(totals, &counts), end);
            let expected = totals.iter().map(|counts| self.effort.expected_frames(counts));
            progress.set_length(expected.fold(done, u64::max));
        }
        Ok(totals)
    }
}

fn mix(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}

fn sum(mut totals: Vec<Counts>, more: &[Counts]) -> Vec<Counts> {
    totals.iter_mut().zip(more).for_each(|(total, counts)| total.add(counts));
    totals
}
