//! Which of a search's paths pass the CRC, and for whom.

use crate::code::positions::set_bits;
use crate::decoder::kernel::{Path, Plan, RNTI_BITS, Survivors, first_failure};
use crate::decoder::options::Mask;
use crate::decoder::outcome::Refusal;

/// Why a block has no message.
#[derive(Clone, Copy)]
pub(in crate::decoder) struct Rejection {
    pub refusal: Refusal,
    /// The CRC bit, from 1, by which every path had failed; 0 if one passed.
    pub stop_crc_bit: u32,
}

impl Rejection {
    #[inline(always)]
    pub(in crate::decoder) fn at_crc_bit(stop_crc_bit: u32) -> Self {
        Self { refusal: Refusal::Crc, stop_crc_bit }
    }
}

impl From<Refusal> for Rejection {
    #[inline(always)]
    fn from(refusal: Refusal) -> Self {
        Self { refusal, stop_crc_bit: 0 }
    }
}

/// The paths that one block's search left. A path is *valid* if it passes the CRC for a watched RNTI.
pub(in crate::decoder) struct Judge<'a, S> {
    pub plan: &'a Plan<'a>,
    pub survivors: &'a S,
    /// Those that are watched, if the plan's mask is listed.
    pub rntis: &'a [u16],
}

impl<S: Survivors> Judge<'_, S> {
    /// The valid path with the lowest metric, and of equals the first.
    #[inline(always)]
    pub(in crate::decoder) fn best_valid(&self) -> Result<Path, Rejection> {
        let mut best = None;
        for path in set_bits(self.survivors.passing()) {
            let is_better = |best| self.survivors.metric(path) < self.survivors.metric(best);
            if best.is_none_or(is_better) && self.is_watched(path) {
                best = Some(path);
            }
        }
        best.ok_or_else(|| Rejection::at_crc_bit(self.failure_of(self.survivors.all())))
    }

    #[inline(always)]
    pub(in crate::decoder) fn is_valid(&self, path: Path) -> bool {
        self.survivors.passing() >> path & 1 == 1 && self.is_watched(path)
    }

    /// Whether a DCI's path passes the CRC for some RNTI, watched or not.
    #[inline(always)]
    pub(super) fn has_an_rnti(&self, path: Path) -> bool {
        self.survivors.syndrome(path) <= RNTI_BITS
    }

    /// The RNTI of a path that passes the checked CRC bits. It is 0 outside DCI.
    #[inline(always)]
    pub(in crate::decoder) fn rnti_of(&self, path: Path) -> u16 {
        match self.plan.mask {
            Mask::Known(rnti) => rnti,
            _ => self.survivors.syndrome(path) as u16,
        }
    }

    #[inline(always)]
    pub(in crate::decoder) fn rnti_count(&self) -> usize {
        match self.plan.mask {
            Mask::Known(_) => 1,
            Mask::Listed => self.rntis.len().min(1 << u16::BITS),
            Mask::Any => 1 << u16::BITS,
        }
    }

    #[inline(always)]
    fn is_watched(&self, path: Path) -> bool {
        match self.plan.mask {
            Mask::Listed => self.rntis.contains(&self.rnti_of(path)),
            _ => true,
        }
    }

    /// The CRC bit by which the invalid `paths`, a bit each, had all failed, for every watched RNTI.
    #[inline(never)]
    pub(in crate::decoder) fn failure_of(&self, paths: u64) -> u32 {
        let (crc_bits, checked_bits) = (self.plan.code.crc_bits(), self.plan.checked_bits);
        // The masked bits come last, so the RNTIs matter only to paths that got as far as those.
        let far = paths & self.survivors.passing();
        let least = match self.plan.mask {
            Mask::Listed if far != 0 => {
                let nearest = |path| {
                    let own = self.rnti_of(path);
                    u32::from(self.rntis.iter().fold(u16::MAX, |least, rnti| least.min(own ^ rnti)))
                };
                set_bits(far).map(nearest).min()
            }
            _ => set_bits(paths).map(|path| self.survivors.syndrome(path) & checked_bits).min(),
        };
        first_failure(least.unwrap_or(u32::MAX), crc_bits).max(1)
    }
}
