//! Decodes a subtree of 16 positions, whose partial sums fill one lane, on 16-bit LLRs in registers.
//!
//! Nodes that are all frozen, all free, or free but for a parity bit are decided at once. Under
//! min-sum that leaves the same list as going leaf by leaf, but for the order of ties.

use super::list::List;
use super::llr::{Wide, Width};
use super::stops::Stops;
use super::syndrome::Syndromes;
use crate::code::positions::{BUTTERFLY_LEFTS, WORD};
use crate::decoder::plan::{Plan, Rule};
use crate::simd::{Isa, Vector};

const TOP_BIT: u16 = 0x8000;

/// What the paths carry from word to word.
pub(super) struct Paths<R, const L: usize> {
    pub list: List<R, L>,
    pub syndromes: Syndromes<R, L>,
}

/// Where a word's results go.
pub(super) struct Record<'a, R> {
    pub sums: &'a mut R,
    pub decisions: &'a mut R,
    pub origin: &'a mut R,
}

/// Decodes word number `index`, which has at least one unknown position.
#[inline(always)]
pub(super) fn decode<I: Isa, R: Vector, const L: usize>(
    plan: &Plan,
    index: usize,
    llrs: &[R; WORD],
    paths: &mut Paths<R, L>,
    stops: &mut Stops,
    record: Record<R>,
) {
    I::enter(
        #[inline(always)]
        move || {
            let checks = &plan.code.checks;
            let unknown = plan.unknown.0[index];
            let mut word = Word {
                plan,
                index,
                unknown: unknown.into(),
                singled: plan.singled.0[index].into(),
                list: paths.list,
                sums: R::zero(),
                origin: List::<R, L>::unmoved(),
                syndromes: &paths.syndromes,
                stops,
            };
            word.node::<Sixteen>(llrs, 0);
            let Word { mut list, sums, origin, .. } = word;
            (*record.sums, *record.origin) = (sums, origin);
            list.pay_and_renormalise(R::zero());
            paths.list = list;

            // The transform is its own inverse.
            let mut decisions = sums;
            for (stage, lefts) in BUTTERFLY_LEFTS.into_iter().enumerate() {
                decisions = decisions.xor(decisions.shift_right(1 << stage).and(R::splat(lefts)));
            }
            *record.decisions = decisions;
            paths.syndromes.absorb(
                origin,
                decisions,
                unknown,
                &checks.columns.as_chunks().0[index],
            );

            let final_bits = checks.final_after[index] & plan.stopping_bits;
            if final_bits != 0 {
                paths.syndromes.stop_invalid(final_bits, plan.code.crc_bits(), stops);
            }
            stops.stop_over_budget(list.floor(), List::<R, L>::LANES);
        },
    );
}

/// A node's size as a type, so that each level is compiled with its loops unrolled.
trait Size {
    const LEAVES: usize;
    type Half: Size;
}

macro_rules! sizes {
    ($($name:ident = $leaves:literal, $half:ident;)*) => {$(
        struct $name;

        impl Size for $name {
            const LEAVES: usize = $leaves;
            type Half = $half;
        }
    )*};
}
sizes! {
    Sixteen = 16, Eight;
    Eight = 8, Four;
    Four = 4, Two;
    Two = 2, One;
    One = 1, One;
}

struct Word<'a, R, const L: usize> {
    plan: &'a Plan<'a>,
    index: usize,
    unknown: u32,
    singled: u32,
    list: List<R, L>,
    /// The partial sums, as a shift register: each node's enter at the top.
    sums: R,
    /// Since the start of the word.
    origin: R,
    syndromes: &'a Syndromes<R, L>,
    stops: &'a mut Stops,
}

impl<R: Vector, const L: usize> Word<'_, R, L> {
    /// Decodes the node whose first leaf is `first`, and returns its origin.
    #[inline(always)]
    fn node<S: Size>(&mut self, llrs: &[R], first: u32) -> R {
        let llrs = &llrs[..S::LEAVES];
        let all = (1 << S::LEAVES) - 1;
        let (unknown, singled) = (self.unknown >> first & all, self.singled >> first & all);
        if unknown == 0 {
            self.frozen(llrs);
            List::<R, L>::unmoved()
        } else if const { S::LEAVES == 1 } {
            if singled == 0 { self.leaf(llrs[0]).0 } else { self.check(llrs[0], first) }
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
        let half = S::Half::LEAVES;
        let (a, b) = llrs.split_at(half);
        let mut child = [R::zero(); WORD / 2];
        for j in 0..half {
            child[j] = Wide::f(a[j], b[j]);
        }
        let mut is_right = unknown & ((1 << half) - 1) == 0;
        if is_right {
            self.frozen(&child[..half]);
            for j in 0..half {
                child[j] = Wide::add(a[j], b[j]);
            }
        }

        // A loop, so that the children share one copy of the code below.
        let mut origin = List::<R, L>::unmoved();
        loop {
            let child_first = if is_right { first + half as u32 } else { first };
            let moved = self.node::<S::Half>(&child, child_first);
            if is_right {
                origin = List::<R, L>::follow(origin, moved);
                break;
            }
            for j in 0..half {
                let (a, b) = (List::<R, L>::follow(a[j], moved), List::<R, L>::follow(b[j], moved));
                child[j] = Wide::g(a, b, self.sums, R::splat(1 << (WORD - half + j)));
            }
            (origin, is_right) = (moved, true);
        }
        let right_sums = self.sums.and(R::splat(u16::MAX << (WORD - half)));
        self.sums = self.sums.xor(right_sums.shift_right(half as u32));
        origin
    }

    /// A rate-0 node.
    #[inline(always)]
    fn frozen(&mut self, llrs: &[R]) {
        let mut credit = R::zero();
        for &llr in llrs {
            credit = Wide::charge(credit, llr);
        }
        self.list.pay(List::<R, L>::cost(R::zero().sub(credit)));
        self.push(R::zero(), llrs.len());
    }

    /// A single free bit. Returns the origin and the mask of the paths that took a 1.
    #[inline(always)]
    fn leaf(&mut self, llr: R) -> (R, R) {
        self.push(llr.and(R::splat(TOP_BIT)), 1);
        // Here a fork is needed too often for a branch around it to pay.
        let fork = self.list.fork(List::<R, L>::cost(llr.magnitude()));
        self.sums = List::<R, L>::follow(self.sums, fork.origin).xor(fork.flipped);
        self.origin = List::<R, L>::follow(self.origin, fork.origin);
        (fork.origin, self.sums.is_negative())
    }

    /// A CRC or parity-check bit that is decided on its own: where the strategies differ.
    #[inline(always)]
    fn check(&mut self, llr: R, leaf: u32) -> R {
        let crc_bits = self.plan.code.crc_bits();
        let check = self.plan.code.checks.at(WORD * self.index + leaf as usize, crc_bits);
        let demand = self.syndromes.demand(check, self.origin, self.sums);
        let is_crc = usize::from(check.syndrome_bit) < crc_bits;
        if !is_crc || self.plan.crc_rule == Rule::Select {
            self.list.pay_and_renormalise(demand.xor(llr.is_negative()).and(llr.magnitude()));
            self.push(demand.and(R::splat(TOP_BIT)), 1);
            return List::<R, L>::unmoved();
        }

        let (origin, taken) = self.leaf(llr);
        let mut failed = List::<R, L>::follow(demand, origin).xor(taken);
        if self.plan.crc_rule == Rule::Remove {
            self.list.remove(failed);
            failed = self.list.hopeless();
        }
        let crc_bit = crc_bits as u32 - u32::from(check.syndrome_bit);
        self.stops.stop_if_all(failed, List::<R, L>::LANES, |_| crc_bit);
        origin
    }

    /// A rate-1 node or, with `PARITY`, a single-parity-check node.
    ///
    /// Each path starts from its hard decisions and is offered flips from its weakest LLR upwards,
    /// until none enters the list. Under a parity check the very weakest bit follows every flip.
    #[inline(always)]
    fn free<S: Size, const PARITY: bool>(&mut self, llrs: &[R]) -> R {
        // A *bid* is the cost of flipping a bit, above that bit's place in `sums`.
        let mut bids = [R::zero(); WORD];
        let (mut hard, mut signs, mut bid) = (R::zero(), R::zero(), R::splat(u16::MAX));
        for j in 0..S::LEAVES {
            let place = (WORD - S::LEAVES + j) as u16;
            bids[j] = List::<R, L>::cost(llrs[j].magnitude()).or(R::splat(place));
            bid = bid.min_u16(bids[j]);
            hard = hard.or(llrs[j].is_negative().and(R::splat(1 << place)));
            signs = signs.xor(llrs[j]);
        }
        self.push(hard, S::LEAVES);

        let mut weakest = bid;
        let mut weakest_is_flipped = signs.is_negative();
        if PARITY {
            self.list.pay(weakest_is_flipped.and(cost_of(weakest)));
            self.sums = self.sums.xor(weakest_is_flipped.and(weakest.one_hot()));
            bid = next_bid(&bids[..S::LEAVES], bid);
        }

        let mut origin = List::<R, L>::unmoved();
        if const { L == 1 } {
            return origin;
        }
        let mut offer = bid;
        for _ in 0..(S::LEAVES - usize::from(PARITY)).min(L - 1) {
            let mut cost = cost_of(offer);
            if PARITY {
                let follower = cost_of(weakest);
                cost = weakest_is_flipped.select(cost.sub(follower), cost.add_u16(follower));
            }
            let Some(fork) = self.list.fork_if_needed(cost) else { break };
            let flipped = fork.flipped.is_negative();
            let mut flips = List::<R, L>::follow(offer, fork.origin).one_hot();
            if PARITY {
                weakest = List::<R, L>::follow(weakest, fork.origin);
                weakest_is_flipped =
                    List::<R, L>::follow(weakest_is_flipped, fork.origin).xor(flipped);
                flips = flips.or(weakest.one_hot());
            }
            self.sums = List::<R, L>::follow(self.sums, fork.origin).xor(flipped.and(flips));
            origin = List::<R, L>::follow(origin, fork.origin);
            // The bids stay in their first lanes, so finding the next need not wait for the fork.
            bid = next_bid(&bids[..S::LEAVES], bid);
            offer = List::<R, L>::follow(bid, origin);
        }
        self.origin = List::<R, L>::follow(self.origin, origin);
        origin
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

/// The lowest bid above `last`. Bids differ, and those already used wrap round to the top.
#[inline(always)]
fn next_bid<R: Vector>(bids: &[R], last: R) -> R {
    let from = last.add(R::splat(1));
    let mut step = R::splat(u16::MAX);
    for bid in bids {
        step = step.min_u16(bid.sub(from));
    }
    from.add(step)
}
