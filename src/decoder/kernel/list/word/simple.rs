//! The nodes that are decided at once: rate 0, repetition, rate 1 and single parity check. Under min-sum
//! that leaves the same list as going leaf by leaf, except among paths whose metrics tie.

use core::hint::black_box;

use super::Word;
use crate::code::positions::WORD;
use crate::decoder::kernel::list::form::Form;
use crate::decoder::kernel::list::keys::Keys;
use crate::decoder::kernel::list::node::Node;
use crate::decoder::kernel::llr;
use crate::decoder::kernel::size::Size;
use crate::simd::{Parity, Sum, Vector};

impl<F: Form<Row = R>, R: Vector> Word<'_, F> {
    /// A rate-0 node.
    #[inline(always)]
    pub(super) fn frozen<S: Size>(&mut self, llrs: &[R]) -> R {
        let mut cost = R::zero();
        for &llr in &llrs[..Node::<S, F>::rows()] {
            cost = cost.add_unsigned(llr::cost_of_zero(llr));
        }
        self.paths.pay(Node::<S, F>::across::<Sum>(cost));
        self.push::<S>([R::zero(); 2]);
        F::unmoved()
    }

    /// A repetition node: only its last bit is unknown, so its codeword is all zeros or all ones.
    #[inline(always)]
    pub(super) fn repetition<S: Size>(&mut self, llrs: &[R]) -> R {
        let (mut zeros, mut ones) = (R::zero(), R::zero());
        for &llr in &llrs[..Node::<S, F>::rows()] {
            zeros = zeros.add_unsigned(llr::cost_of_zero(llr));
            ones = ones.add_unsigned(llr::cost_of_one(llr));
        }
        let (zeros, ones) = (Node::<S, F>::across::<Sum>(zeros), Node::<S, F>::across::<Sum>(ones));
        let (likely, places) = (zeros.min_unsigned(ones), R::splat_byte(Node::<S, F>::MASK));
        self.push::<S>([likely.equal(zeros).not().and(places); 2]);
        // This fork nearly always changes the list, so testing whether it is needed would not pay.
        let fork = self.paths.fork(likely, zeros.max_unsigned(ones));
        let sums = F::follow(self.sums[0], fork.origin).xor(fork.flipped.and(places));
        self.sums[..Node::<S, F>::OCTETS].fill(sums);
        self.origin = F::follow(self.origin, fork.origin);
        fork.origin
    }

    /// A rate-1 node or, if it `has_parity`, a single-parity-check node.
    ///
    /// Each path starts from its hard decisions and is offered flips from its weakest LLR upwards,
    /// until none enters the list. Under a parity check, each flip also flips the very weakest bit, so that
    /// the parity still holds.
    #[inline(always)]
    pub(super) fn free<S: Size>(&mut self, llrs: &[R], has_parity: bool) -> R {
        let (mut hard, mut signs) = ([R::zero(); 2], R::zero());
        let rows = Node::<S, F>::rows() / Node::<S, F>::OCTETS;
        for (octet, hard) in hard[..Node::<S, F>::OCTETS].iter_mut().enumerate() {
            for (j, &llr) in llrs[octet * rows..][..rows].iter().enumerate() {
                (*hard, signs) =
                    (hard.or(llr.is_negative().and(Node::<S, F>::bits(j))), signs.xor(llr));
            }
        }
        self.push::<S>([
            Node::<S, F>::across::<Parity>(hard[0]),
            Node::<S, F>::across::<Parity>(hard[1]),
        ]);

        // Each flip is a key: its cost, tagged with the place of its bit. The keys stay in the lanes that
        // the paths had at the start of the node, so that finding the next flip need not wait for a fork.
        let mut flips = [Keys::new(R::zero(), R::zero()); WORD];
        let flips = &mut flips[..Node::<S, F>::rows()];
        for (j, (flip, llr)) in flips.iter_mut().zip(llrs).enumerate() {
            *flip = Keys::new(llr.magnitude(), Node::<S, F>::places(j).opaque());
        }
        let mut flip = Node::<S, F>::least(
            #[inline(always)]
            |j| flips[j],
        );
        let (weakest_cost, weakest_place) = flip.split();
        let weakest_bits = Node::<S, F>::bits_at(weakest_place);
        let mut weakest_is_flipped = Node::<S, F>::across::<Parity>(signs).is_negative();
        if has_parity {
            self.paths.pay(weakest_is_flipped.and(weakest_cost));
            for (sums, bits) in self.sums[..Node::<S, F>::OCTETS].iter_mut().zip(weakest_bits) {
                *sums = sums.xor(weakest_is_flipped.and(bits));
            }
            flip = Self::next_flip::<S>(flips, flip);
        }

        let (mut origin, horizon) = (F::unmoved(), self.paths.horizon());
        let (mut cost, mut place) = flip.split();
        let mut follower_cost = weakest_cost;
        // Hiding the count keeps the optimiser from unrolling the loop, which keeps the other forms small.
        let leaves = if const { F::IS_UNROLLED || S::LEAVES == 1 } {
            S::LEAVES
        } else {
            black_box(S::LEAVES)
        };
        for _ in usize::from(has_parity)..leaves {
            if has_parity {
                cost = weakest_is_flipped
                    .blend(cost.wrapping_sub(follower_cost), cost.add_unsigned(follower_cost));
            }
            let Some(fork) = self.paths.fork_if_needed(cost, horizon) else { break };
            origin = F::follow(origin, fork.origin);
            let bits = Node::<S, F>::bits_at(place);
            for octet in 0..Node::<S, F>::OCTETS {
                let bits =
                    if has_parity { bits[octet].or(weakest_bits[octet]) } else { bits[octet] };
                let flipped = F::follow(bits, origin).and(fork.flipped);
                self.sums[octet] = F::follow(self.sums[octet], fork.origin).xor(flipped);
            }
            weakest_is_flipped = F::follow(weakest_is_flipped, fork.origin).xor(fork.flipped);
            flip = Self::next_flip::<S>(flips, flip);
            (cost, place) = flip.split();
            (cost, follower_cost) = (F::follow(cost, origin), F::follow(weakest_cost, origin));
        }
        self.origin = F::follow(self.origin, origin);
        origin
    }

    /// The cheapest flip after `last`. No two keys are equal, so when `last` + 1 is subtracted, just the
    /// flips that were already offered wrap round and become large.
    #[inline(always)]
    fn next_flip<S: Size>(flips: &[Keys<R>], last: Keys<R>) -> Keys<R> {
        let from = last.next_up();
        from.add(Node::<S, F>::least(
            #[inline(always)]
            |j| flips[j].sub(from),
        ))
    }
}
