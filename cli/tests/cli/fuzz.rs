//! Mutates the sample files and reads them. `NRPOLAR_FUZZ_ROUNDS` makes the run longer.

use std::io::{self, Read};
use std::panic::catch_unwind;

use nrpolar_cli::arguments::{Sizes, parse_payload, parse_rnti};
use nrpolar_cli::simulation::snr::SnrList;
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::samples;

const FRAGMENTS: &str = "[ ] ( ) { } , ; : = \" ' # % /* */ // ... \\ \n \r \t - . e 0 1 0,1,2\n \
    array( dtype= Columns through * nan 1e99 0x 18446744073709551615 True \u{FEFF} \u{2212} é \0 \
    j i +j*( llr[3]= \x1B[32m 0000: #name: ok";

fn rounds() -> std::ops::Range<u64> {
    0..std::env::var("NRPOLAR_FUZZ_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap())
}

fn mutate(bytes: &mut Vec<u8>, random: &mut impl Rng) {
    for _ in 0..random.random_range(1..=4) {
        let start = random.random_range(0..=bytes.len());
        let end =
            bytes.len().min(start + (random.random_range(0..64) >> random.random_range(0..6)));
        let replacement = match random.random_range(0..6) {
            0 => Vec::new(),
            1 => vec![random.random()],
            2 => bytes[start..end].repeat(random.random_range(2..40)),
            3 => {
                bytes.truncate(start);
                continue;
            }
            _ => FRAGMENTS.split(' ').choose(random).unwrap().into(),
        };
        bytes.splice(start..end, replacement);
    }
}

/// A pipe that delivers a few bytes at a time.
struct Trickle<'a>(&'a [u8], u64);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(self.1).read(buffer)
    }
}

/// The bits of every LLR delivered, and the error if there was one.
fn read(source: impl Read, length: usize, flags: &str) -> (Vec<u32>, Option<String>) {
    let mut llrs = Vec::new();
    let result = samples::stream(source, &format!("{flags} --length {length}"), &mut |frame, _| {
        assert_eq!(frame.len(), length);
        llrs.extend(frame.iter().map(|llr| llr.to_bits()));
        Ok(())
    });
    (llrs, result.err().map(|error| format!("{error:#}")))
}

#[test]
fn mutated_files_give_whole_frames_or_a_short_error_however_they_arrive() {
    let samples = samples::all();
    let mut accepted = 0;
    for round in rounds() {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(round);
        let sample = samples.choose(random).unwrap();
        let (mut bytes, mut flags) = (sample.bytes.clone(), sample.flags);
        mutate(&mut bytes, random);
        let mut length = samples::LENGTH;
        if random.random_bool(0.3) {
            length = random.random_range(1..=24);
            let others = ["--order rows", "--order columns", "--column 2", "--format npy", flags];
            flags = others.choose(random).unwrap();
        }
        let case = || format!("round {round}: {length} {flags} {}", bytes.escape_ascii());
        let whole = catch_unwind(|| read(&bytes[..], length, flags));
        let whole = whole.unwrap_or_else(|_| panic!("{}", case()));
        let trickle = Trickle(&bytes, random.random_range(1..8));
        assert_eq!(whole, read(trickle, length, flags), "{}", case());
        match whole {
            (_, Some(error)) => assert!(error.len() < 500 && !error.contains('\n'), "{}", case()),
            (llrs, None) => {
                assert!((1..=bytes.len()).contains(&llrs.len()), "{}", case());
                accepted += 1;
            }
        }
    }
    assert!(accepted > rounds().end / 50, "too few mutations get past the first checks");
}

#[test]
fn mutated_arguments_are_refused_or_in_range() {
    for round in rounds() {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(round);
        let seeds = ["-10:0.5:-8,3", "0xc0ffee1234", "0x4601", "12,20:60"];
        let mut bytes = seeds.choose(random).unwrap().as_bytes().to_vec();
        mutate(&mut bytes, random);
        let text = String::from_utf8_lossy(&bytes);
        if let Ok(SnrList(snrs)) = SnrList::parse(&text) {
            assert!(!snrs.is_empty() && snrs.iter().all(|snr| snr.abs() <= 40.0), "{text:?}");
        }
        if let Ok(Sizes(ranges)) = Sizes::parse(&text) {
            assert!(
                ranges.into_iter().all(|range| (1..=2048).contains(&range.count())),
                "{text:?}"
            );
        }
        if let Ok(payload) = parse_payload(&text, 39) {
            assert!(payload.len() == 5 && payload[4] & 1 == 0, "{text:?}");
        }
        if let Ok(rnti) = parse_rnti(&text) {
            let spellings = [rnti.to_string(), format!("{rnti:x}")];
            assert!(spellings.iter().any(|end| text.to_lowercase().ends_with(end)), "{text:?}");
        }
    }
}
