//! Decodes a subtree of 16 positions, whose partial sums fill one lane, on 16-bit LLRs in registers.
//!
//! Nodes that are all frozen, all free, or so but for one bit are decided at once. Under
//! min-sum that leaves the same list as going leaf by leaf, but for the order of ties.

use super::form::Form;
use super::list::List;
use super::llr::{Wide, Width};
use super::node::{Node, One, Sixteen, Size};
use super::stops::Stops;
use super::syndrome::Syndromes;
use crate::code::positions::{BUTTERFLY_LEFTS, WORD};
use crate::decoder::plan::{Plan, Rule};
use crate::simd::{Least, Parity, SignedSum, Sum, Vector};

const TOP_BIT: u16 = 0x8000;

/// Each survivor's share of a word.
pub(super) struct Decided<R> {
    pub bits: R,
    pub sums: R,
    pub origin: R,
}

/// Decodes word number `index`.
#[inline(always)]
pub(super) fn decode<F: Form<Work = R>, R: Vector>(
    plan: &Plan,
    index: usize,
    llrs: &[R; WORD],
    list: &mut List<F>,
    syndromes: &Syndromes<F>,
    stops: &mut Stops,
) -> Decided<R> {
    let mut word = Word {
        plan,
        index,
        unknown: plan.unknown.0[index].into(),
        singled: plan.singled.0[index].into(),
        list,
        sums: R::zero(),
        origin: F::unmoved(),
        syndromes,
        stops,
    };
    word.node::<Sixteen>(llrs, 0);
    let Word { sums, origin, .. } = word;
    list.pay_and_renormalise(R::zero());

    // The transform is its own inverse.
    let mut bits = sums;
    for (stage, lefts) in BUTTERFLY_LEFTS.into_iter().enumerate() {
        bits = bits.xor(bits.shift_right(1 << stage).and(R::splat(lefts)));
    }
    Decided { bits, sums, origin }
}

struct Word<'a, F: Form> {
    plan: &'a Plan<'a>,
    index: usize,
    unknown: u32,
    singled: u32,
    list: &'a mut List<F>,
    /// The partial sums, as a shift register: each node's enter at the top.
    sums: F::Work,
    /// Since the start of the word.
    origin: F::Work,
    syndromes: &'a Syndromes<F>,
    stops: &'a mut Stops,
}

impl<F: Form<Work = R>, R: Vector> Word<'_, F> {
    /// Decodes the node whose first leaf is `first`, and returns its origin.
    #[inline(always)]
    fn node<S: Size>(&mut self, llrs: &[R], first: u32) -> R {
        let all = (1 << S::LEAVES) - 1;
        let (unknown, singled) = (self.unknown >> first & all, self.singled >> first & all);
        if unknown == 0 {
            self.frozen::<S>(llrs);
            F::unmoved()
        } else if const { S::LEAVES == 1 } {
            if singled == 0 { self.free::<S, false>(llrs) } else { self.check(llrs[0], first) }
        } else if singled == 0 && unknown == 1 << (S::LEAVES - 1) {
            self.repetition::<S>(llrs)
        } else if singled == 0 && unknown == all {
            self.free::<S, false>(llrs)
        } else if const { S::LEAVES > 2 } && singled == 0 && unknown == all - 1 {
            self.free::<S, true>(llrs)
        } else {
            self.split::<S>(llrs, first, unknown)
        }
    }

    #[inline(always)]
    fn split<S: Size>(&mut self, llrs: &[R], first: u32, unknown: u32) -> R {
        let (half, vectors) = (S::Half::LEAVES, Node::<S::Half, F>::VECTORS);
        let mut child = [R::zero(); WORD / 2];
        for (j, child) in child[..vectors].iter_mut().enumerate() {
            let (a, b) = Node::<S::Half, F>::inputs(llrs, j);
            *child = Wide::f(a, b);
        }
        let mut is_right = unknown & ((1 << half) - 1) == 0;
        if is_right {
            self.frozen::<S::Half>(&child);
            for (j, child) in child[..vectors].iter_mut().enumerate() {
                let (a, b) = Node::<S::Half, F>::inputs(llrs, j);
                *child = Wide::add(a, b);
            }
        }

        // A loop, so that the children share one copy of the code below.
        let mut origin = F::unmoved();
        loop {
            let child_first = if is_right { first + half as u32 } else { first };
            let moved = self.node::<S::Half>(&child, child_first);
            if is_right {
                origin = F::follow(origin, moved);
                break;
            }
            for (j, child) in child[..vectors].iter_mut().enumerate() {
                let (a, b) = Node::<S::Half, F>::inputs(llrs, j);
                let (a, b) = (F::follow(a, moved), F::follow(b, moved));
                *child = Wide::g(a, b, self.sums, Node::<S::Half, F>::bits(j));
            }
            (origin, is_right) = (moved, true);
        }
        let right_sums = self.sums.and(R::splat(u16::MAX << (WORD - half)));
        self.sums = self.sums.xor(right_sums.shift_right(half as u32));
        origin
    }

    /// A rate-0 node.
    #[inline(always)]
    fn frozen<S: Size>(&mut self, llrs: &[R]) {
        let mut credit = R::zero();
        for &llr in &llrs[..Node::<S, F>::VECTORS] {
            credit = Wide::charge(credit, llr);
        }
        self.list.pay(List::<F>::cost(Node::<S, F>::across::<Sum>(R::zero().sub(credit))));
        self.push(R::zero(), S::LEAVES);
    }

    /// A node whose last bit alone is free, and so fills its codeword.
    #[inline(always)]
    fn repetition<S: Size>(&mut self, llrs: &[R]) -> R {
        let (mut credit, mut total) = (R::zero(), R::zero());
        for &llr in &llrs[..Node::<S, F>::VECTORS] {
            (credit, total) = (Wide::charge(credit, llr), Wide::add(total, llr));
        }
        let credit = Node::<S, F>::across::<SignedSum>(credit);
        let total = Node::<S, F>::across::<SignedSum>(total);
        // The likelier value pays for the LLRs of the other sign.
        let penalty = total.min_i16(R::zero()).sub_i16(credit).max_i16(R::zero());
        self.list.pay(List::<F>::cost(penalty));

        let places = R::splat(u16::MAX << (WORD - S::LEAVES));
        self.push(total.is_negative().and(places), S::LEAVES);
        // Here a fork is needed too often for a branch around it to pay.
        let fork = self.list.fork(List::<F>::cost(total.magnitude()));
        self.sums = F::follow(self.sums, fork.origin).xor(fork.flipped.and(places));
        self.origin = F::follow(self.origin, fork.origin);
        fork.origin
    }

    /// A CRC or parity-check bit that is decided on its own: where the strategies differ.
    #[inline(always)]
    fn check(&mut self, llr: R, leaf: u32) -> R {
        let crc_bits = self.plan.code.crc_bits();
        let check = self.plan.code.checks.at(WORD * self.index + leaf as usize, crc_bits);
        let demand = self.syndromes.demand(check, self.origin, self.sums);
        let is_crc = usize::from(check.syndrome_bit) < crc_bits;
        let crc_bit = |_| crc_bits as u32 - u32::from(check.syndrome_bit);
        let is_unlikely = demand.xor(llr.is_negative());
        let rule = if is_crc { self.plan.crc_rule } else { Rule::Select };
        let bit = match rule {
            Rule::Watch => {
                let origin = self.free::<One, false>(&[llr]);
                let failed = F::follow(demand, origin).xor(self.sums.is_negative());
                self.stops.stop_if_all::<F>(failed, crc_bit);
                return origin;
            }
            // Of a path's two children only the one that passes can stay, so no lane has to move.
            Rule::Remove => {
                let cost = List::<F>::cost(llr.magnitude());
                let removed = self.list.remove_losers_of_fork(cost, is_unlikely);
                self.stops.stop_if_all::<F>(self.list.hopeless(), crc_bit);
                // A removed path keeps its lane until a fork needs it, and must not end as valid.
                demand.xor(removed)
            }
            Rule::Select => demand,
        };
        self.list.pay_and_renormalise(is_unlikely.and(llr.magnitude()));
        self.push(bit.and(R::splat(TOP_BIT)), 1);
        F::unmoved()
    }

    /// A rate-1 node or, with `PARITY`, a single-parity-check node.
    ///
    /// Each path starts from its hard decisions and is offered flips from its weakest LLR upwards,
    /// until none enters the list. Under a parity check the very weakest bit follows every flip.
    #[inline(always)]
    fn free<S: Size, const PARITY: bool>(&mut self, llrs: &[R]) -> R {
        // A *bid* is the cost of flipping a bit, above that bit's place in `sums`.
        let mut bids = [R::zero(); WORD];
        let bids = &mut bids[..Node::<S, F>::VECTORS];
        for (j, (bid, llr)) in bids.iter_mut().zip(llrs).enumerate() {
            *bid = List::<F>::cost(llr.magnitude()).or(Node::<S, F>::places(j));
        }
        let (mut hard, mut signs, mut bid) = (R::zero(), R::zero(), R::splat(u16::MAX));
        for j in 0..bids.len() {
            bid = bid.min_u16(bids[j]);
            hard = hard.or(llrs[j].is_negative().and(Node::<S, F>::bits(j)));
            signs = signs.xor(llrs[j]);
        }
        self.push(Node::<S, F>::across::<Parity>(hard), S::LEAVES);
        bid = Node::<S, F>::across::<Least>(bid);

        let mut weakest = bid;
        let mut weakest_is_flipped = Node::<S, F>::across::<Parity>(signs).is_negative();
        if PARITY {
            self.list.pay(weakest_is_flipped.and(cost_of(weakest)));
            self.sums = self.sums.xor(weakest_is_flipped.and(weakest.one_hot()));
            bid = Self::next_bid::<S>(bids, bid);
        }

        let mut origin = F::unmoved();
        if const { F::LIST == 1 } {
            return origin;
        }
        let mut offer = bid;
        for _ in 0..(S::LEAVES - usize::from(PARITY)).min(F::LIST - 1) {
            let mut cost = cost_of(offer);
            if PARITY {
                let follower = cost_of(weakest);
                cost = weakest_is_flipped.select(cost.sub(follower), cost.add_u16(follower));
            }
            let Some(fork) = self.list.fork_if_needed(cost) else { break };
            let flipped = fork.flipped;
            let mut flips = F::follow(offer, fork.origin).one_hot();
            if PARITY {
                weakest = F::follow(weakest, fork.origin);
                weakest_is_flipped = F::follow(weakest_is_flipped, fork.origin).xor(flipped);
                flips = flips.or(weakest.one_hot());
            }
            self.sums = F::follow(self.sums, fork.origin).xor(flipped.and(flips));
            origin = F::follow(origin, fork.origin);
            // The bids stay in their first lanes, so finding the next need not wait for the fork.
            bid = Self::next_bid::<S>(bids, bid);
            offer = F::follow(bid, origin);
        }
        self.origin = F::follow(self.origin, origin);
        origin
    }

    /// The lowest bid above `last`. Bids differ, and those already used wrap round to the top.
    #[inline(always)]
    fn next_bid<S: Size>(bids: &[R], last: R) -> R {
        let from = last.add(R::splat(1));
        let mut step = R::splat(u16::MAX);
        for bid in bids {
            step = step.min_u16(bid.sub(from));
        }
        from.add(Node::<S, F>::across::<Least>(step))
    }

    /// Shifts in the top `count` bits of `sums`, whose others are 0.
    #[inline(always)]
    fn push(&mut self, sums: R, count: usize) {
        self.sums = if count == WORD { sums } else { self.sums.shift_right(count as u32).or(sums) };
    }
}

#[inline(always)]
fn cost_of<R: Vector>(bid: R) -> R {
    bid.and(R::splat(!(WORD as u16 - 1)))
}
