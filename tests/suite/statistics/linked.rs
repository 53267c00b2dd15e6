//! What a linked pair of PDCCH candidates gains, and what it lets through.

use nrpolar::{Options, Rnti};
use rand::Rng;

use crate::support::slot::{CCE_BITS, Searcher, candidate_at, copy_of, pair_of};
use crate::support::transmitter::to_i8;
use crate::support::{Awgn, Message, RNTI, dci, random};

#[test]
fn a_pair_gains_three_decibels() {
    const FRAMES: usize = 3000;
    let (searcher, random) = (&mut Searcher::fastest(), &mut random());
    for (level, decibels) in [(1, 1.5), (4, 1.0)] {
        let code = dci(39, CCE_BITS * level);
        let mut lost = [0; 3];
        for _ in 0..FRAMES {
            let sent = Message::random(&code, random);
            let mut copy =
                |c_init, decibels| to_i8(&copy_of(&sent, c_init, decibels, random), 10.0);
            let copies = [7, 8].map(|c_init| copy(c_init, decibels - 3.01));
            let alone = [copy(7, decibels), copy(7, decibels - 0.3)];
            let [strong, weaker] = alone.each_ref().map(|llrs| [candidate_at((0, 7, 0), llrs)]);
            for (lost, candidates) in lost.iter_mut().zip([&strong[..], &pair_of(&copies), &weaker])
            {
                let hits = searcher.search(&options!(), candidates);
                *lost += usize::from(!hits.iter().any(|hit| hit.payload() == sent.payload));
            }
        }
        println!(
            "level {level}: one copy 3 dB stronger, the pair, and one 2.7 dB stronger lose {lost:?}"
        );
        assert!(lost[0] > FRAMES / 20 && lost[1] < lost[2], "{lost:?}");
    }
}

/// For any RNTI, only 8 CRC bits check, so there is enough to count.
#[test]
fn the_limit_on_false_alarms_holds_for_a_pair_as_a_whole() {
    const PAIRS: usize = 20_000;
    let (searcher, random) = (&mut Searcher::fastest(), &mut random());
    let pool: Vec<f32> = (0..1 << 20).map(|_| Awgn::at(0.0).noise(random)).collect();
    let mut passed = |options: Options, sizes: &[u16]| {
        let search = |_| {
            let copies =
                [(); 2].map(|()| pool[random.random_range(0..pool.len() - 108)..][..108].to_vec());
            let mut pair = pair_of(&copies);
            (pair[0].rntis, pair[1].rntis) = (&[], &[]);
            (pair[0].sizes, pair[1].sizes) = (sizes, sizes);
            searcher.search(&options!(options => rnti: Rnti::Recover), &pair).len()
        };
        (0..PAIRS).map(search).sum::<usize>() as f64
    };
    assert!(passed(options!(crc_only: true), &[39]) > 8.0 * PAIRS as f64 / 256.0);
    // One path seldom fits noise well, so it uses little of the limit.
    for (options, size, rate, least_share) in [
        (options!(), 39, 1.0 / 256.0, 0.25),
        (options!(list_size: 1), 39, 1.0 / 256.0, 0.0),
        (options!(max_false_alarm: Some(0.01)), 39, 0.01, 0.25),
        (options!(), 84, 1.0 / 256.0, 0.25),
        (options!(), 83, 1.0 / 256.0, 0.25),
        (options!(), 82, 1.0 / 256.0, 0.25),
    ] {
        let (count, most) = (passed(options, &[size]), rate * PAIRS as f64);
        println!("{count} of {PAIRS} passed, where {most} may");
        assert!(count > least_share * most && count < most + 3.0 * most.sqrt());
    }
}

/// Each copy alone is at the operating point, where a neighbour takes most.
#[test]
fn the_copies_give_a_neighbour_no_further_chance() {
    const FRAMES: usize = 20_000;
    let (searcher, random, code) = (&mut Searcher::fastest(), &mut random(), dci(39, 432));
    let mut taken = [0; 2];
    for _ in 0..FRAMES {
        let sent = Message::random(&code, random);
        let copies = [7, 8].map(|c_init| to_i8(&copy_of(&sent, c_init, 1.5, random), 10.0));
        let mut pair = pair_of(&copies);
        (pair[0].rntis, pair[1].rntis) = (&[RNTI ^ 0x8000], &[RNTI ^ 0x8000]);
        for (taken, repeats) in taken.iter_mut().zip([Some(0), None]) {
            pair[1].repeats = repeats;
            *taken += searcher.search(&options!(), &pair).len();
        }
    }
    println!("of {FRAMES}, a neighbour took {taken:?}, linked and not");
    assert!(taken[1] >= 20 && 4 * taken[0] < taken[1]);
}
