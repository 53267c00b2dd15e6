//! The channel is Gaussian far into its tails.

use nrpolar_cli::simulation::noise::{Awgn, DEVIATION};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

#[test]
fn the_tails_are_those_of_a_gaussian() {
    const SAMPLES: usize = 8_000_001;
    const TAILS: [(f64, f64); 5] =
        [(0.0, 0.5), (1.0, 0.158_655), (2.0, 0.022_750), (3.0, 1.349_9e-3), (4.0, 3.167_1e-5)];
    // At this SNR the mean lies midway between two levels, and so does each threshold.
    let mean = 40.5;
    let channel = Awgn::new(10.0 * ((mean / DEVIATION).powi(2) / 2.0).log10());
    let bits: Vec<_> = (0..SAMPLES).map(|index| u8::from(index % 3 == 0)).collect();
    let mut llrs = vec![0; SAMPLES];
    channel.transmit(&bits, &mut llrs, &mut Xoshiro256PlusPlus::seed_from_u64(1));

    let of_zero = llrs.iter().zip(&bits).map(|(&llr, &bit)| if bit == 0 { llr } else { -llr });
    let noise: Vec<_> = of_zero.map(|llr| (f64::from(llr) - mean) / DEVIATION).collect();
    for ((deviations, tail), side) in TAILS.into_iter().flat_map(|tail| [(tail, 1.0), (tail, -1.0)])
    {
        let count = noise.iter().filter(|&&noise| side * noise > deviations).count() as f64;
        let expected = tail * SAMPLES as f64;
        assert!((count - expected).abs() < 4.0 * expected.sqrt(), "{deviations}: {count}");
    }
    let correlation: f64 = noise.windows(2).map(|pair| pair[0] * pair[1]).sum();
    assert!(correlation.abs() < 4.0 * (SAMPLES as f64).sqrt());
}
