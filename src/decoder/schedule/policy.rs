//! What the caller's options come to for one block: the search to make, and the tests that its result must pass.

use super::job::Order;
use crate::decoder::kernel::Method;
use crate::decoder::options::Strategy;
use crate::decoder::verdict::{Guard, Limit, Margin};

/// The default limit lets a block have one of 2^S patterns of wrong signs, for S coded bits to spare. With fewer
/// than this it has too few for a list to gain, and a tie among them would lose a frame that one path decodes.
const FEWEST_SPARE_BITS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Policy {
    pub method: Method,
    pub guard: Guard,
    /// It does not hold by default for a result that no CRC bit checked.
    pub limit: Limit,
}

impl Policy {
    /// As the options stand. The whole list takes this.
    #[inline(always)]
    pub(super) fn of(&Order { code, options, looks_for_close_rivals, tries, .. }: &Order) -> Self {
        let (strategy, list_size, check_bits) =
            (options.strategy, options.list_size, options.check_bits);
        let margin = match options.strict_rnti {
            true => Some(Margin::Any),
            false => (!options.crc_only).then_some(Margin::ByDistance),
        };
        let steers = strategy != Strategy::CheckAndKeep && check_bits < code.crc_bits();
        let tries_the_crc_once = list_size == 1 && !steers && tries == 1;
        let limit = match options.false_alarm_limit() {
            Some(limit) => Limit::Given(limit),
            None if options.crc_only || tries_the_crc_once => Limit::None,
            None => Limit::Default,
        };
        let guard = Guard { margin, looks_for_close_rivals };
        Self { method: Method { strategy, list_size, check_bits }, guard, limit }
    }

    /// For the one answer to a block of which so many bits are known.
    #[inline(always)]
    pub(super) fn for_one_answer(order: &Order, known_bits: u32) -> Self {
        let (mut policy, code) = (Self::of(order), order.code);
        let spare_bits = code.block_coded_bits() + known_bits as usize - code.block_bits();
        if spare_bits < FEWEST_SPARE_BITS && matches!(policy.limit, Limit::Default) {
            let Method { strategy, check_bits, .. } = policy.method;
            let is_checked =
                code.crc_bits() > 0 && (strategy == Strategy::CheckAndKeep || check_bits > 0);
            if is_checked && order.tries == 1 {
                policy.method =
                    Method { strategy: Strategy::CheckAndKeep, list_size: 1, check_bits };
                policy.limit = Limit::None;
            }
        }
        policy
    }
}
