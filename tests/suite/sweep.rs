//! Every channel's legal sizes, densest where the standard changes its mind. Each code must be the
//! reference chain's, and must decode what it encodes.

use std::ops::RangeInclusive;

use nrpolar::Channel::{self, Bch, Dci, PlainDownlink, Psbch, Sci1, Sci2, Uci};
use nrpolar::{BitLayout, Code};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::reference::Chain;
use crate::support::{
    LIST_SIZES, Message, PRECISIONS, RNTI, Random, Receiver, STRATEGIES, describe, random,
};

struct Sweep {
    random: Random,
    receivers: [Receiver; 2],
}

impl Sweep {
    fn new() -> Self {
        Self { random: random(), receivers: PRECISIONS.map(Receiver::fastest) }
    }

    fn channel(&mut self, channel: Channel, a: usize, g: usize) {
        let code = Code::new(channel, a, g);
        let code = code.unwrap_or_else(|error| panic!("{channel:?} ({a},{g}): {error}"));
        self.check(&code, &Chain::new(channel, a, g));
    }

    /// The edges of one block's E for this payload, and a few sizes between them.
    fn edges(&mut self, channel: Channel, a: usize, k: usize, legal: RangeInclusive<usize>) {
        let blocks = if a >= 360 && *legal.end() > 1087 { 2 } else { 1 };
        // The rates 9/16 and 7/16, and the step of the third parity-check bit.
        let mut edges = vec![*legal.start(), *legal.end(), 16 * k / 9, 16 * k / 7, k + 189];
        // Where N steps, where repetition starts, and where puncturing changes its formula.
        edges.extend((5..=10).flat_map(|n| [9 << (n - 3), 1 << n, 3 << (n - 2)]));
        let mut sizes: Vec<usize> = edges.into_iter().flat_map(|e| e - 1..=e + 1).collect();
        sizes.extend((0..3).map(|_| self.random.random_range(legal.clone())));
        for e in sizes.into_iter().filter(|e| legal.contains(e)) {
            let odd_bit = self.random.random_range(0..blocks);
            self.channel(channel, a, blocks * e + odd_bit);
        }
    }

    fn check(&mut self, code: &Code, chain: &Chain) {
        let name = describe(code);
        assert_eq!(
            (code.length(), code.blocks(), code.block_bits(), code.block_coded_bits()),
            (chain.length, chain.blocks, chain.positions.len(), chain.sent.len()),
            "N, C, K and E of {name}"
        );
        assert_eq!(
            (code.rate_matching(), code.crc_bits(), code.parity_check_bits()),
            (chain.rate_matching, chain.crc_bits(), chain.parity_checks.len()),
            "{name}"
        );
        assert_eq!(code.roles().collect::<Vec<_>>(), chain.roles(), "{name}");

        let random = &mut self.random;
        let message = Message::random(code, random);
        assert_eq!(message.coded, chain.encode(&message.payload_bits(), RNTI), "{name}");

        let options = options!(
            strategy: *STRATEGIES.choose(random).unwrap(),
            list_size: *LIST_SIZES.choose(random).unwrap(),
            check_bits: random.random_range(1..=code.crc_bits()),
            layout: *[BitLayout::Packed, BitLayout::Unpacked].choose(random).unwrap()
        );
        let (zero, one) = *[(1, -1), (i8::MAX, i8::MIN)].choose(random).unwrap();
        let receiver = &mut self.receivers[random.random_range(0..2)];
        let outcome =
            receiver.assert_decodes(&message, &options, &message.clean(zero, one)).outcome;

        let last_block = chain.messages(&message.payload_bits()).pop().unwrap();
        let crc = chain.crc(&last_block, 0).iter().fold(0, |crc, &bit| crc << 1 | u32::from(bit));
        assert_eq!((outcome.crc, outcome.mismatch), (crc, 0.0), "{name}");
    }
}

#[test]
fn broadcast_channels() {
    let mut sweep = Sweep::new();
    for _ in 0..20 {
        sweep.channel(Bch, 32, 864);
        sweep.channel(Psbch, 32, 1386);
        sweep.channel(Psbch, 32, 1782);
    }
}

#[test]
fn every_dci_size_at_every_aggregation_level() {
    let mut sweep = Sweep::new();
    for a in 1..=140 {
        for e in [108, 216, 432, 864, 1728].into_iter().filter(|&e| a + 24 <= e) {
            sweep.channel(Dci, a, e);
        }
    }
}

#[test]
fn dci_sci_and_the_plain_downlink_at_their_edges() {
    let mut sweep = Sweep::new();
    for (channel, most_coded_bits) in
        [(Dci, 8192), (Sci1, 8192), (Sci2, 4096), (PlainDownlink, 8192)]
    {
        // At 40 bits, 8K is a power of two; at 39, K = 63 meets both rates exactly.
        for a in [12, 39, 40, 41, 104, 105, 140, sweep.random.random_range(13..140)] {
            sweep.edges(channel, a, a + 24, a + 24..=most_coded_bits);
        }
    }
    sweep.edges(Dci, 1, 36, 36..=8192);
    sweep.edges(Dci, 11, 36, 36..=8192);
}

#[test]
fn short_uci_at_its_edges() {
    let mut sweep = Sweep::new();
    for a in 12..=19 {
        sweep.edges(Uci, a, a + 6, a + 9..=8192);
    }
}

#[test]
fn one_block_uci_at_its_edges() {
    let mut sweep = Sweep::new();
    for a in [20, 21, 22, 52, 53, 54, 117, 118, 263, 359, sweep.random.random_range(23..359)] {
        sweep.edges(Uci, a, a + 11, a + 11..=8192);
    }
    for a in [360, 437, 565, 1012] {
        sweep.edges(Uci, a, a + 11, a + 11..=1087);
    }
    // Here the punctured positions are not all among the lowest.
    sweep.channel(Uci, 263, 627);
}

#[test]
fn two_block_uci_at_its_edges() {
    let mut sweep = Sweep::new();
    for a in [360_usize, 361, 1012, 1013, 1014, 1705, 1706, sweep.random.random_range(362..1705)] {
        let k = a.div_ceil(2) + 11;
        sweep.edges(Uci, a, k, if a < 1013 { 544 } else { k }..=8192);
    }
    sweep.channel(Uci, 1706, 16385);
}

/// A miscount of the positions that puncturing spoils changes only a few of these codes.
#[test]
fn every_punctured_length() {
    let mut sweep = Sweep::new();
    for e in 73..1024 {
        let k = sweep.random.random_range((5 * e / 16).max(31)..=(7 * e / 16).max(31));
        sweep.channel(Uci, k - 11, e);
    }
}

#[test]
fn mother_codes() {
    let mut sweep = Sweep::new();
    for n in [32, 64, 128, 256, 512, 1024] {
        for crc_bits in [6, 11, 24] {
            let most = if crc_bits == 24 { (n - 24).min(140) } else { n - crc_bits };
            for a in [1, 2, most - 1, most, sweep.random.random_range(1..=most)] {
                sweep.check(&Code::mother(n, a, crc_bits).unwrap(), &Chain::mother(n, a, crc_bits));
            }
        }
    }
}
