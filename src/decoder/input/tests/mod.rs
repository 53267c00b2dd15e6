//! Each step of the input beside plain code, on every backend, with values that lean toward overflow.

mod gain;
mod magnitudes;
mod narrow;
mod recover;
mod scaling;

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::{Block, Llr};
use crate::{Channel, Code};

/// Declares a test that runs a function on each backend's instruction set. AVX-512 runs AVX2's input.
macro_rules! on_every_backend {
    (fn $name:ident<$isa:ident>($random:ident) $body:block) => {
        #[test]
        fn $name() {
            struct Check;

            impl $crate::simd::Task for Check {
                type Output = ();

                fn run<$isa: $crate::simd::Isa>(self) {
                    let $random = &mut super::random();
                    $body
                }
            }

            for backend in [$crate::Backend::Portable, $crate::Backend::Avx2] {
                if let Ok(simd) = $crate::simd::Simd::new(backend) {
                    simd.run(Check);
                }
            }
        }
    };
}
use on_every_backend;

fn random() -> Random {
    let seed = std::env::var("NRPOLAR_SEED").map_or(Ok(0), |seed| seed.parse());
    Random::seed_from_u64(seed.expect("NRPOLAR_SEED is a number"))
}

/// Values from `lowest` to `highest`. Some blocks are all at one end, and the others have many at the
/// ends, at 0 and near it.
fn leaning(count: usize, lowest: i16, highest: i16, random: &mut Random) -> Vec<i16> {
    let kinds = [0..1, 1..2, 0..2, 0..6, 2..6, 5..6].choose(random).unwrap().clone();
    let draw = |_| match random.random_range(kinds.clone()) {
        0 => lowest,
        1 => highest,
        2 => 0,
        3 => random.random_range(-2..=2).clamp(lowest, highest),
        _ => random.random_range(lowest..=highest),
    };
    (0..count).map(draw).collect()
}

fn as_bytes(values: &[i16]) -> Vec<i8> {
    values.iter().map(|&value| value.try_into().unwrap()).collect()
}

/// A code of one block, of any length and rate matching, with or without the channel interleaver.
fn any_code(random: &mut Random) -> Code {
    loop {
        let channel = *[Channel::Dci, Channel::Uci].choose(random).unwrap();
        let mut up_to = |octaves: f32| random.random_range(3.0..octaves).exp2() as usize;
        match Code::new(channel, up_to(10.0), up_to(13.5).min(8192)) {
            Ok(code) if code.blocks() == 1 => return code,
            _ => {}
        }
    }
}

fn block_of<'a, T: Llr>(code: &'a Code, llrs: &'a [T]) -> Block<'a> {
    Block {
        llrs: T::erase(llrs),
        shape: &code.shape,
        shortened: &code.shortened,
        triangle: &code.triangle,
        payload_bits: code.payload_bits(),
        known_codeword: None,
        is_recovered: false,
        is_unweighted: false,
        is_negated: false,
    }
}
