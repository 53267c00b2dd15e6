//! Decodes a word, in registers: halves it until each node is [`simple`], or a bit that is [`steering`].

mod simple;
mod steering;

use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::form::{Form, WordOf, step};
use super::node::Node;
use super::paths::Paths;
use super::stops::Stops;
use super::syndrome::Syndromes;
use crate::code::positions::{OCTET, WORD};
use crate::decoder::kernel::llr;
use crate::decoder::kernel::plan::Plan;
use crate::decoder::kernel::size::{Eight, Sixteen, Size};
use crate::simd::{Lane, Sum, Vector, rarely};

pub(super) struct Word<'a, F: Form> {
    plan: &'a Plan<'a>,
    index: usize,
    /// A bit for each of the word's positions that is unknown.
    unknown: u32,
    /// A bit for each that is a parity check or a CRC bit that steers. `leaf` decides those one by one.
    steering: u32,
    paths: &'a mut Paths<F>,
    /// The syndromes at the start of the word or, if some bit steers, of the octet in hand.
    syndromes: &'a mut Syndromes<F>,
    stops: &'a mut Stops,
    /// The partial sums of the octet in hand, as the shift register that [`Node`] describes. Only a node of
    /// 16 positions uses both rows.
    sums: [F::Row; 2],
    /// The origin of all forks since the start of that octet.
    origin: F::Row,
}

/// Decodes word number `index` from its `llrs`, and works in `room`. Returns the origin of all its forks,
/// and the partial sums of its two octets.
#[inline(always)]
pub(super) fn decode<F: Form<Row = R>, R: Vector>(
    plan: &Plan,
    (index, steering): (usize, u32),
    [room, llrs]: &mut [WordOf<F>; 2],
    paths: &mut Paths<F>,
    syndromes: &mut Syndromes<F>,
    stops: &mut Stops,
) -> (R, [R; 2]) {
    let (unknown, sums, origin) = (plan.unknown.0[index].into(), [R::zero(); 2], F::unmoved());
    let mut word = Word { plan, index, unknown, steering, paths, syndromes, stops, sums, origin };
    let llrs = cast_slice(llrs);
    // A whole word is decided at once only in the narrower forms. In the others that code is too long.
    let is_tried = const { F::Lane::BYTES == 1 || F::LIST == 8 };
    let origin = match if is_tried { word.simple::<Sixteen>(llrs, 0) } else { None } {
        Some(origin) => origin,
        // With one position a row, an octet's eight rows go to memory, since registers would run out.
        None if const { F::COPIES == 1 } => word.octets(llrs, cast_slice_mut(room)),
        None => word.octets(llrs, &mut [R::zero(); OCTET]),
    };
    let [left, right] = word.sums;
    // Where a bit steers, `turn_right` has taken the syndromes past the left octet.
    let (is_left_due, since) = if steering == 0 {
        (true, origin)
    } else {
        rarely();
        (false, word.origin)
    };
    word.syndromes.follow(since);
    if is_left_due && unknown & Eight::ALL != 0 {
        word.absorb(0, left.xor(right));
    }
    word.absorb(1, right);
    (origin, [left, right])
}

/// The methods that return a row decode a node from its `llrs`, and return the origin of its forks.
impl<F: Form<Row = R>, R: Vector> Word<'_, F> {
    /// The node whose first leaf is `first`.
    #[inline(always)]
    fn node<S: Size>(&mut self, llrs: &[R], first: u32) -> R {
        if self.unknown >> first & S::ALL == 0 {
            self.frozen::<S>(llrs)
        } else if const { S::LEAVES == 1 } {
            step!(self.leaf(llrs[0], first))
        } else if let Some(origin) = self.simple::<S>(llrs, first) {
            origin
        } else {
            step!(self.split::<S>(llrs, first))
        }
    }

    #[inline(always)]
    fn simple<S: Size>(&mut self, llrs: &[R], first: u32) -> Option<R> {
        let unknown = self.unknown >> first & S::ALL;
        if self.steering >> first & S::ALL != 0 {
            None
        } else if unknown == 1 << (S::LEAVES - 1) {
            Some(step!(self.repetition::<S>(llrs)))
        } else if unknown | u32::from(S::LEAVES > 2) == S::ALL {
            let has_parity = unknown != S::ALL;
            Some(if const { !F::IS_UNROLLED || S::LEAVES <= 2 } {
                step!(self.free::<S>(llrs, S::LEAVES > 2 && has_parity))
            } else if has_parity {
                step!(self.free::<S>(llrs, true))
            } else {
                step!(self.free::<S>(llrs, false))
            })
        } else {
            None
        }
    }

    /// Adds to the syndromes what the left (0) or the right (1) `octet` contributes, given its own `sums`.
    #[inline(always)]
    fn absorb(&mut self, octet: usize, sums: R) {
        self.syndromes.absorb(sums, &self.plan.code.checks.words[self.index].octets[octet]);
    }

    /// Decodes the word as two octets, each with a shift register of its own.
    #[inline(always)]
    fn octets(&mut self, llrs: &[R], child: &mut [R]) -> R {
        let mut is_right = self.first_child::<Sixteen>(llrs, 0, child);
        let mut left = (F::unmoved(), R::zero());
        // A loop, so that the children share one copy of the code below.
        loop {
            self.octet(child, if is_right { OCTET as u32 } else { 0 });
            let moved = self.origin;
            if is_right {
                let (origin, sums) = (F::follow(left.0, moved), F::follow(left.1, moved));
                self.sums = [sums.xor(self.sums[0]), self.sums[0]];
                return origin;
            }
            (left, is_right) = (self.turn_right(llrs, moved, child), true);
        }
    }

    /// Goes from the left octet to the right one, and gives the left one's origin and partial sums.
    #[inline(always)]
    fn turn_right(&mut self, llrs: &[R], moved: R, child: &mut [R]) -> (R, R) {
        let sums = self.sums[0];
        if self.steering != 0 {
            rarely();
            self.syndromes.follow(moved);
            self.absorb(0, sums);
        }
        self.right_child::<Sixteen>(llrs, moved, child);
        (self.origin, self.sums[0]) = (F::unmoved(), R::zero());
        (moved, sums)
    }

    #[inline(always)]
    fn octet(&mut self, llrs: &[R], first: u32) -> R {
        let (unknown, steering) =
            (self.unknown >> first & Eight::ALL, self.steering >> first & Eight::ALL);
        if const { F::FRAME_BYTES == 8 }
            && steering != 0
            && steering == unknown
            && self.plan.selects_crc_bits_alone()
        {
            step!(self.selected_octet(llrs, first))
        } else {
            self.node::<Eight>(llrs, first)
        }
    }

    #[inline(always)]
    fn split<S: Size>(&mut self, llrs: &[R], first: u32) -> R {
        let (half, child) = (S::Half::LEAVES as u32, &mut [R::zero(); 4]);
        let mut is_right = self.first_child::<S>(llrs, first, child);
        let mut origin = F::unmoved();
        loop {
            let moved = self.node::<S::Half>(child, if is_right { first + half } else { first });
            if is_right {
                self.join::<S>();
                return F::follow(origin, moved);
            }
            self.right_child::<S>(llrs, moved, child);
            (origin, is_right) = (moved, true);
        }
    }

    /// Computes the left child or, past a frozen one, the right child; and says whether the right.
    #[inline(always)]
    fn first_child<S: Size>(&mut self, llrs: &[R], first: u32, child: &mut [R]) -> bool {
        if self.unknown >> first & S::Half::ALL != 0 {
            self.left_child::<S>(llrs, child);
            return false;
        }
        let mut cost = R::zero();
        for (j, row) in child[..Node::<S::Half, F>::rows()].iter_mut().enumerate() {
            let (a, b) = Node::<S::Half, F>::inputs(llrs, j);
            *row = a.add_signed(b);
            cost = cost.add_unsigned(llr::cost_of_frozen_left(a, b, *row));
        }
        self.paths.pay(Node::<S::Half, F>::across::<Sum>(cost));
        self.push::<S::Half>([R::zero(); 2]);
        true
    }

    #[inline(always)]
    fn left_child<S: Size>(&self, llrs: &[R], child: &mut [R]) {
        for (j, row) in child[..Node::<S::Half, F>::rows()].iter_mut().enumerate() {
            let (a, b) = Node::<S::Half, F>::inputs(llrs, j);
            *row = llr::f(a, b);
        }
    }

    /// Computes the right child's LLRs, after the left child's forks have `moved` the paths.
    #[inline(always)]
    fn right_child<S: Size>(&self, llrs: &[R], moved: R, child: &mut [R]) {
        for (j, row) in child[..Node::<S::Half, F>::rows()].iter_mut().enumerate() {
            let (a, b) = Node::<S::Half, F>::inputs(llrs, j);
            let sums = self.sums[0].has_bit(Node::<S::Half, F>::bits(j));
            *row = F::g(a, b, sums, moved);
        }
    }

    /// Turns the partial sums of two children within an octet into their parent's.
    #[inline(always)]
    fn join<S: Size>(&mut self) {
        let right_sums = self.sums[0].and(R::splat_byte(Node::<S::Half, F>::MASK));
        self.sums[0] = self.sums[0].xor(right_sums.shift_right(S::Half::LEAVES as u32));
    }

    /// Enters a node's partial sums into the shift register. They are the top bits of `sums`, and the
    /// other bits are 0.
    #[inline(always)]
    fn push<S: Size>(&mut self, sums: [R; 2]) {
        if const { S::LEAVES == WORD } {
            self.sums = sums;
        } else if const { S::LEAVES == OCTET } {
            self.sums[0] = sums[0];
        } else {
            // The shift is one of 16-bit lanes. But an octet starts from zeros, so no 1 leaves its byte.
            self.sums[0] = self.sums[0].shift_right(S::LEAVES as u32).or(sums[0]);
        }
    }
}
