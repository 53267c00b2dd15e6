//! A strong DCI passes for its own RNTI alone.

use std::collections::BTreeSet;

use nrpolar::{Code, KnownBits, Options, Precision, Rnti};

use super::print_row;
use super::propagation::Fading::Rayleigh;
use crate::support::transmitter::to_i8;
use crate::support::{
    Awgn, Message, PRECISIONS, RNTI, Random, Received, Receiver, STRATEGIES, bits, dci, describe,
    random,
};

/// Sizes at which a near codeword with another payload is valid for a distant RNTI.
const EXPOSED_SIZES: [(usize, usize); 4] = [(76, 108), (57, 108), (27, 108), (87, 216)];

/// Every size that fits, at every aggregation level. Those under 12 bits are padded to 12.
fn all_sizes() -> impl Iterator<Item = (usize, usize)> {
    [108, 216, 432, 864, 1728].into_iter().flat_map(|e| (12..=140.min(e - 24)).map(move |a| (a, e)))
}

fn guarded_options() -> impl Iterator<Item = Options<'static>> {
    STRATEGIES
        .into_iter()
        .flat_map(|strategy| [8, 32].map(|list_size| options!(strategy, list_size)))
}

/// A DCI for [`RNTI`]. In turn it is in white noise at an Es/N0 of 12, 20 or 60 dB, where all its LLRs
/// are equally large, and in 4 or 12 Rayleigh blocks of which the weakest is at 12 dB.
fn strong_dci<'c>(code: &'c Code, turn: usize, random: &mut Random) -> (Message<'c>, Vec<f32>) {
    let message = Message::random(code, random);
    let llrs = match turn % 5 {
        white @ 0..3 => {
            let samples = message.noisy(Awgn::at([12.0, 20.0, 60.0][white]), random);
            to_i8(&samples, 40.0).into_iter().map(f32::from).collect()
        }
        faded => {
            let gains = Rayleigh([4, 12][faded - 3]).gains(code.coded_bits(), random);
            let weakest = gains.iter().copied().fold(f32::INFINITY, f32::min);
            let noise = Awgn::at(12.0 - 20.0 * weakest.log10());
            let signals = message.clean(1.0, -1.0).into_iter().zip(gains);
            signals.map(|(sent, gain)| gain * (gain * sent + noise.noise(random))).collect()
        }
    };
    (message, llrs)
}

/// The paths of the longest list that are valid for other RNTIs. No guard acts when all are watched.
fn foreign_paths(receiver: &mut Receiver, code: &Code, llrs: &[f32]) -> Vec<Received> {
    let mut list = receiver.decode_list(
        code,
        &options!(list_size: 32, rnti: Rnti::Recover, crc_only: true),
        llrs,
    );
    list.retain(|path| path.outcome.verdict.has_payload() && path.outcome.rnti != RNTI);
    list
}

#[track_caller]
fn assert_refused(
    receiver: &mut Receiver,
    code: &Code,
    options: Options,
    rnti: Rnti,
    llrs: &[f32],
) {
    let outcome = receiver.decode(code, &options!(options => rnti), llrs).outcome;
    assert!(
        !outcome.verdict.has_payload(),
        "{} passed for {:#06x} on {receiver} with {options:?}",
        describe(code),
        outcome.rnti
    );
}

/// A call for each RNTI takes too long. So one call watches all the others, and each that has a codeword
/// in the list gets a call of its own.
#[test]
fn a_strong_dci_of_any_size_passes_for_no_other_rnti() {
    let others: Vec<u16> = (0..=u16::MAX).filter(|&rnti| rnti != RNTI).collect();
    let (random, receiver) = (&mut random(), &mut Receiver::fastest(Precision::Auto));
    let (mut candidates, mut sizes_with_another_payload) = (0, BTreeSet::new());
    for size in all_sizes() {
        let code = &dci(size.0, size.1);
        for turn in 0..if EXPOSED_SIZES.contains(&size) { 120 } else { 5 } {
            receiver.precision = PRECISIONS[(size.0 + turn) % 2];
            let (message, llrs) = strong_dci(code, turn, random);
            let paths = foreign_paths(receiver, code, &llrs);
            candidates += paths.len();
            if paths.iter().any(|path| !path.is(&message)) {
                sizes_with_another_payload.insert(size);
            }
            for options in guarded_options() {
                receiver.assert_decodes(&message, &options, &llrs);
                assert_refused(receiver, code, options, Rnti::AnyOf(&others), &llrs);
                for path in &paths {
                    assert_refused(receiver, code, options, Rnti::One(path.outcome.rnti), &llrs);
                }
            }
        }
    }
    let (sizes, exposed) = (all_sizes().count(), sizes_with_another_payload.len());
    print_row("sizes, those with another payload, codewords refused", [sizes, exposed, candidates]);
    assert!(EXPOSED_SIZES.iter().all(|size| sizes_with_another_payload.contains(size)));
}

/// Of 30 frames of each size, it takes the one whose list has the most codewords for others.
#[test]
#[ignore = "takes minutes"]
fn each_of_the_other_rntis_in_a_call_of_its_own() {
    let (random, receiver) = (&mut random(), &mut Receiver::fastest(Precision::Auto));
    for (a, e) in EXPOSED_SIZES.into_iter().chain(all_sizes().step_by(20)) {
        let code = &dci(a, e);
        let frames = (0..30).map(|turn| strong_dci(code, turn, random));
        let risk = |(message, llrs): &(Message, Vec<f32>)| {
            let paths = foreign_paths(receiver, code, llrs);
            (paths.iter().filter(|path| !path.is(message)).count(), paths.len())
        };
        let (_, llrs) = frames.max_by_key(risk).unwrap();
        for options in guarded_options() {
            for rnti in (0..=u16::MAX).filter(|&rnti| rnti != RNTI) {
                assert_refused(receiver, code, options, Rnti::One(rnti), &llrs);
            }
        }
        println!("{}: passed for none", describe(code));
    }
}

/// The RNTIs for which the longest list under `known` has a valid path, whether it is refused or not.
fn exposed_rntis(receiver: &mut Receiver, code: &Code, known: KnownBits, llrs: &[f32]) -> Vec<u16> {
    let options = options!(list_size: 32, rnti: Rnti::Recover, known: Some(known));
    let mut list = receiver.decode_list(code, &options, llrs);
    list.retain(|path| path.outcome.stop_crc_bit == 0);
    // A refused path reports its CRC bits with the mask still on them.
    let rnti_of = |Received { outcome, payload }| {
        let unmasked = Message::new(code, 0, payload).clean(9_i8, -9);
        let crc = receiver.decode(code, &options!(rnti: Rnti::One(0)), &unmasked).outcome.crc;
        outcome.rnti ^ (outcome.crc ^ crc) as u16
    };
    list.into_iter().map(rnti_of).collect()
}

/// The known bit keeps the codeword that was sent out of the list, and with it the guard's best rival.
#[test]
fn with_any_one_known_bit_contradicted_a_strong_dci_passes_for_no_rnti() {
    let (random, receiver) = (&mut random(), &mut Receiver::fastest(Precision::Auto));
    let sizes =
        EXPOSED_SIZES.into_iter().chain([(41, 432), (41, 1728)]).chain(all_sizes().step_by(13));
    let (mut turn, mut candidates) = (0, 0);
    for (a, e) in sizes {
        let code = &dci(a, e);
        for bit in 0..a {
            turn += 1;
            receiver.precision = PRECISIONS[turn % 2];
            let (message, llrs) = strong_dci(code, turn, random);
            // Every third frame has right known bits beside the wrong one.
            let mut mask =
                if turn % 3 == 0 { bits::random_packed(a, random) } else { vec![0; a.div_ceil(8)] };
            let mut values = message.payload.clone();
            mask[bit / 8] |= 0x80 >> (bit % 8);
            values[bit / 8] ^= 0x80 >> (bit % 8);
            let known = KnownBits { mask: &mask, bits: &values };
            let exposed = exposed_rntis(receiver, code, known, &llrs);
            candidates += exposed.len();
            for options in
                guarded_options().chain([options!(list_size: 1), options!(adaptive: true)])
            {
                let options = options!(options => known: Some(known));
                for rnti in exposed.iter().copied().map(Rnti::One).chain([Rnti::Recover]) {
                    assert_refused(receiver, code, options, rnti, &llrs);
                }
            }
        }
    }
    print_row("frames, codewords refused", [turn, candidates]);
    assert!(candidates > turn / 20, "these frames hardly needed the guard");
}
