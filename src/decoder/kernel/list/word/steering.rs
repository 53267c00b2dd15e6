//! The bits whose value a check demands: where CK, CR and CS differ.

use super::Word;
use crate::code::positions::{OCTET, WORD, set_bits};
use crate::decoder::kernel::list::form::Form;
use crate::decoder::kernel::list::node::Node;
use crate::decoder::kernel::plan::Rule;
use crate::decoder::kernel::size::{Eight, One, Size};
use crate::simd::{Sum, Vector};

/// For each leaf, the partial sums of an octet in which only that leaf is 1.
const OCTET_CODEWORDS: [u8; OCTET] = [0x01, 0x03, 0x05, 0x0F, 0x11, 0x33, 0x55, 0xFF];

impl<F: Form<Row = R>, R: Vector> Word<'_, F> {
    /// Decides one unknown bit, which may be a parity check or a CRC bit that steers.
    #[inline(always)]
    pub(super) fn leaf(&mut self, llr: R, leaf: u32) -> R {
        let crc_bits = self.plan.code.crc_bits();
        let check = (self.steering >> leaf & 1 == 1)
            .then(|| self.plan.code.checks.at(WORD * self.index + leaf as usize));
        let mut demand = R::zero();
        if let Some(check) = check {
            demand = self.syndromes.demand(check, self.origin, self.sums[0]);
            let is_parity_check = usize::from(check.syndrome_bit) >= crc_bits;
            if is_parity_check || self.plan.crc_rule == Rule::Select {
                self.paths.pay(demand.xor(llr.is_negative()).and(llr.magnitude()));
                self.push::<One>([demand.and(R::splat_byte(Node::<One, F>::MASK)); 2]);
                return F::unmoved();
            }
        }
        let origin = self.free::<One>(&[llr], false);
        if let Some(check) = check {
            let failed = F::follow(demand, origin).xor(self.sums[0].is_negative());
            if self.plan.crc_rule == Rule::Remove {
                self.paths.pay(failed);
            } else {
                let crc_bit = crc_bits as u32 - u32::from(check.syndrome_bit);
                let ended =
                    self.stops.stop_if_all::<F>(failed.or(self.paths.metrics.equal(R::ones())));
                self.stops.note::<F>(ended, |_| crc_bit);
            }
        }
        origin
    }

    /// Decides an octet whose unknown bits are all CRC bits under CS. No path forks: its syndrome gives
    /// the value of each bit.
    #[inline(always)]
    pub(super) fn selected_octet(&mut self, llrs: &[R], first: u32) -> R {
        let (code, mut sums, mut cost) = (self.plan.code, R::zero(), R::zero());
        let leaves = self.steering >> first & Eight::ALL;
        let position = WORD * self.index + (first + leaves.trailing_zeros()) as usize;
        let mut bit = 1 << code.checks.at(position).syndrome_bit;
        for leaf in set_bits(leaves.into()) {
            sums = sums
                .xor(self.syndromes.failed(bit).and(R::splat_byte(OCTET_CODEWORDS[leaf % OCTET])));
            bit >>= 1;
        }
        for (j, &llr) in llrs[..Node::<Eight, F>::rows()].iter().enumerate() {
            let is_against = sums.has_bit(Node::<Eight, F>::bits(j)).xor(llr.is_negative());
            cost = cost.add_unsigned(is_against.and(llr.magnitude()));
        }
        self.paths.pay(Node::<Eight, F>::across::<Sum>(cost));
        self.sums[0] = sums;
        F::unmoved()
    }
}
