//! Inputs of the kinds that break fixed-point decoders, in both precisions and on every backend.

use nrpolar::Verdict::{self, CrcFailed, NoSignal};
use nrpolar::{Code, Llr, Options};
use rand::seq::index::sample;

use crate::support::transmitter::to_i16;
use crate::support::{Awgn, Message, RNTI, Receiver, STRATEGIES, bch, dci, random, uci};

/// Every strategy with a short and a long list, and no list.
fn all_options() -> impl Iterator<Item = Options<'static>> {
    let lists = |strategy| [8, 32].map(|list_size| options!(strategy, list_size));
    STRATEGIES.into_iter().flat_map(lists).chain([options!(list_size: 1)])
}

#[track_caller]
fn assert_always_decodes<T: Llr>(message: &Message, llrs: &[T]) {
    for mut receiver in Receiver::all() {
        for options in all_options() {
            receiver.assert_decodes(message, &options, llrs);
        }
    }
}

#[track_caller]
fn assert_never_decodes<T: Llr>(code: &Code, llrs: &[T], verdict: Verdict) {
    for mut receiver in Receiver::all() {
        for options in all_options().chain([options!(adaptive: true)]) {
            receiver.assert_rejects(code, &options, llrs, verdict);
        }
    }
}

#[test]
fn silence_is_not_the_all_zero_word() {
    for code in [bch(), uci(12, 64), uci(20, 64)] {
        let g = code.coded_bits();
        assert_never_decodes(&code, &vec![0_i8; g], NoSignal);
        assert_never_decodes(&code, &vec![0_i16; g], NoSignal);
        for nothing in [0.0, -0.0, f32::NAN, -f32::NAN] {
            assert_never_decodes(&code, &vec![nothing; g], NoSignal);
        }
        let zeros = Message::new(&code, RNTI, vec![0; code.payload_bits().div_ceil(8)]);
        assert_always_decodes(&zeros, &zeros.clean(1_i8, -1));
    }
}

#[test]
fn signal_takes_as_many_llrs_as_the_payload_has_bits() {
    let (code, mut llrs) = (bch(), [0_i8; 864]);
    llrs[400..431].fill(5);
    assert_never_decodes(&code, &llrs, NoSignal);
    llrs[431] = 5;
    for mut receiver in Receiver::all() {
        assert_ne!(receiver.decode(&code, &options!(), &llrs).outcome.verdict, NoSignal);
    }
}

#[test]
fn one_silent_block_of_two_is_no_signal() {
    let code = uci(360, 1088);
    let message = Message::new(&code, RNTI, vec![0xFF; 45]);
    for silent in [0..544, 544..1088] {
        let mut llrs = message.clean(20_i8, -20);
        llrs[silent].fill(0);
        assert_never_decodes(&code, &llrs, NoSignal);
    }
}

#[test]
fn one_failed_block_of_two_fails_the_message() {
    let random = &mut random();
    for code in [uci(360, 1088), uci(361, 1089), uci(1013, 2048)] {
        let (message, e) = (Message::random(&code, random), code.block_coded_bits());
        for failed in [0..e, e..2 * e] {
            // Negation flips the last CRC bit and nothing else. A list would find other codewords
            // nearby, and 11 bits of CRC would pass some.
            let mut llrs = message.clean(20_i8, -20);
            llrs[failed].iter_mut().for_each(|llr| *llr = -*llr);
            for mut receiver in Receiver::all() {
                receiver.assert_rejects(&code, &options!(list_size: 1), &llrs, CrcFailed);
            }
        }
    }
}

#[test]
fn an_erased_quarter_is_made_good() {
    let code = bch();
    let message = Message::random(&code, &mut random());
    let mut llrs = message.clean(20_i8, -20);
    llrs[..216].fill(0);
    assert_always_decodes(&message, &llrs);
}

#[test]
fn full_scale_survives_negation_and_repetition() {
    for code in [dci(39, 1728), uci(20, 8192), uci(12, 8192)] {
        let message = Message::random(&code, &mut random());
        assert_always_decodes(&message, &message.clean(i8::MAX, i8::MIN));
        assert_always_decodes(&message, &message.clean(i16::MAX, i16::MIN));
        assert_always_decodes(&message, &message.clean(f32::INFINITY, f32::NEG_INFINITY));
    }
}

#[test]
fn path_metrics_survive_full_scale_errors() {
    let (code, random) = (dci(140, 1728), &mut random());
    let message = Message::random(&code, random);
    let mut llrs = message.clean(127_i8, -127);
    sample(random, 1728, 173).into_iter().for_each(|at| llrs[at] = -llrs[at]);
    assert_always_decodes(&message, &llrs);
}

#[test]
fn uneven_magnitudes_decode() {
    let (code, random) = (bch(), &mut random());
    let message = Message::random(&code, random);
    let scattered = sample(random, 864, 288).into_vec();
    for weak in [(0..288).collect(), (576..864).collect(), scattered] {
        let mut llrs = message.clean(127_i8, -127);
        weak.into_iter().for_each(|at| llrs[at] = 4 * llrs[at].signum());
        assert_always_decodes(&message, &llrs);
    }
}

#[test]
fn any_scale_decodes() {
    let code = bch();
    let message = Message::random(&code, &mut random());
    assert_always_decodes(&message, &message.clean(1_i8, -1));
    assert_always_decodes(&message, &message.clean(1_i16, -1));
    for amplitude in [f32::from_bits(1), 1e-40, 1e-20, 1.0, 1e20, f32::MAX] {
        assert_always_decodes(&message, &message.clean(amplitude, -amplitude));
    }
}

/// The frame is noisy, so it decodes only if the ordinary LLRs keep their say.
#[test]
fn a_few_huge_llrs_do_not_drown_the_rest() {
    let (code, random) = (bch(), &mut random());
    let message = Message::random(&code, random);
    let (samples, outliers) = (message.noisy(Awgn::at(-6.0), random), sample(random, 864, 8));
    let with_outliers = |huge: f32| {
        let (mut llrs, certain) = (samples.clone(), message.clean(huge, -huge));
        outliers.iter().for_each(|at| llrs[at] = certain[at]);
        llrs
    };
    for huge in [1e3, 1e30, f32::INFINITY] {
        assert_always_decodes(&message, &with_outliers(huge));
    }
    assert_always_decodes(&message, &to_i16(&with_outliers(1e9), 5.0));
}

#[test]
fn the_opposite_sign_convention_fails() {
    for code in [bch(), dci(39, 432)] {
        let message = Message::random(&code, &mut random());
        assert_never_decodes(&code, &message.clean(-20_i8, 20), CrcFailed);
    }
}

#[test]
fn a_dci_decodes_at_half_its_aggregation_level() {
    let (whole, half) = (dci(39, 1728), dci(39, 864));
    let sent = Message::random(&whole, &mut random());
    let llrs = sent.clean(20_i8, -20);
    assert_always_decodes(&Message::new(&half, RNTI, sent.payload), &llrs[..864]);
}
