//! What the caller's options come to for one block: the search to make, and the tests that its result must pass.

use super::job::Order;
use crate::decoder::kernel::Method;
use crate::decoder::options::Strategy;
use crate::decoder::verdict::{Guard, Limit, Margin};

#[derive(Clone, Copy)]
pub(super) struct Policy {
    pub method: Method,
    pub guard: Guard,
    /// It does not hold by default for a result that no CRC bit checked.
    pub limit: Limit,
}

impl Policy {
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
}
