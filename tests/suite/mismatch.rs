//! The share of a frame that disagrees with its decoded codeword, and the limit on it.

use nrpolar::Channel::{Bch, Dci, Uci};
use nrpolar::{Code, KnownBits, Precision, Verdict};

use crate::reference::Chain;
use crate::support::transmitter::{to_i8, to_i16};
use crate::support::{Awgn, CK, CR, CS, Message, Receiver, corpus, dci, random, uci};

/// The definition: after rate recovery, over all blocks, the disagreeing magnitude over the total.
fn mismatch_of(chain: &Chain, message: &Message, llrs: &[f32]) -> f32 {
    let agreements: Vec<f32> =
        llrs.iter().zip(message.clean(1.0, -1.0)).map(|(llr, sign)| llr * sign).collect();
    let blocks = agreements.chunks_exact(chain.sent.len());
    let sums: Vec<f32> = blocks.flat_map(|block| chain.recover(block)).collect();
    let disagreeing: f32 = sums.iter().map(|sum| (-sum).max(0.0)).sum();
    disagreeing / sums.iter().map(|sum| sum.abs()).sum::<f32>()
}

#[test]
fn mismatch_is_its_definition_at_any_scale() {
    let random = &mut random();
    for (channel, a, g, es_n0) in [
        (Bch, 32, 864, -9.0),
        (Dci, 39, 108, 2.0),
        (Dci, 39, 432, -5.5),
        (Dci, 12, 1728, -13.0),
        (Uci, 12, 208, -6.0),
        (Uci, 361, 1089, -1.0),
    ] {
        let (code, chain) = (Code::new(channel, a, g).unwrap(), Chain::new(channel, a, g));
        let message = Message::random(&code, random);
        let mut llrs = message.noisy(Awgn::at(es_n0), random);
        if code.blocks() == 2 {
            // Each block has a gain of its own, which must not hide that this one weighs more.
            llrs[..g / 2].copy_from_slice(&message.clean(4.0, -4.0)[..g / 2]);
        }
        let expected = mismatch_of(&chain, &message, &llrs);
        let mask = &vec![0x33; message.payload.len()];
        let known = Some(KnownBits { mask, bits: &message.payload });

        for mut receiver in Receiver::all() {
            // The rounding of LLRs errs both ways, so a few wrong bits leave a larger share of it.
            let share = if receiver.precision == Precision::I8 { 0.15 } else { 0.05 };
            let tolerance = share * (expected + 0.04);
            let tiny: Vec<f32> = llrs.iter().map(|llr| llr * 1e-20).collect();
            for outcome in [
                receiver.assert_decodes(&message, &options!(strategy: CK), &to_i8(&llrs, 10.0)),
                receiver.assert_decodes(&message, &options!(strategy: CR), &to_i16(&llrs, 2500.0)),
                receiver.assert_decodes(&message, &options!(strategy: CS, list_size: 32), &tiny),
                receiver.assert_decodes(&message, &options!(known), &llrs),
                receiver.assert_decodes(&message, &options!(adaptive: true), &llrs),
            ] {
                let found = outcome.mismatch;
                assert!(
                    (found - expected).abs() < tolerance,
                    "({a},{g}) {receiver}: {found}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn a_limit_is_exact_to_the_last_digit() {
    let random = &mut random();
    for (code, es_n0) in [(dci(39, 432), -4.0), (uci(361, 1089), 0.0)] {
        let message = Message::random(&code, random);
        let llrs = message.noisy(Awgn::at(es_n0), random);
        for mut receiver in Receiver::all() {
            let free = receiver.assert_decodes(&message, &options!(), &llrs);
            let at_limit = options!(max_mismatch: Some(free.mismatch));
            assert_eq!(receiver.assert_decodes(&message, &at_limit, &llrs), free);
            let below = options!(max_mismatch: Some(free.mismatch.next_down()));
            receiver.assert_rejects(&code, &below, &llrs, Verdict::CrcFailed);

            let perfect_only = options!(max_mismatch: Some(0.0));
            receiver.assert_decodes(&message, &perfect_only, &message.clean(9_i8, -9));
        }
    }
}

#[test]
fn a_limit_rejects_the_frames_above_it_and_changes_no_other() {
    let mut receiver = Receiver::fastest(Precision::Auto);
    let (mut kept, mut rejected) = (0, 0);
    for case in corpus::cases(20, random()) {
        let Some(limit) = case.options().max_mismatch else { continue };
        let options = options!(case.options() => adaptive: false);
        let free = case.decode_batch(&mut receiver, &options!(options => max_mismatch: None));
        for (limited, free) in case.decode_batch(&mut receiver, &options).into_iter().zip(free) {
            if !free.outcome.verdict.has_payload() {
                assert_eq!(limited.outcome.verdict, free.outcome.verdict, "{case}");
            } else if free.outcome.mismatch <= limit {
                assert_eq!(limited, free, "{case}");
                kept += 1;
            } else {
                assert_eq!(limited.outcome.verdict, Verdict::CrcFailed, "{case}");
                rejected += 1;
            }
        }
    }
    assert!(kept > 30 && rejected > 30, "{kept} kept, {rejected} rejected");
}
