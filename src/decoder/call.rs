//! One call: which list sizes its frames try, and how they are cut into rows.

use super::input::Frames;
use super::kernel::{Layout, MAX_FRAMES};
use super::options::{Options, Strategy};
use super::outcome::{Outcome, Verdict};
use super::row::{Block, Row};
use super::scratch::Scratch;
use crate::Code;
use crate::simd::Simd;

/// The list that an adaptive decode tries between list size 1 and a longer one.
const MIDDLE_LIST: usize = 8;

/// The arguments of a call, all checked.
pub(super) struct Call<'a, 'p> {
    pub simd: Simd,
    pub code: &'a Code,
    pub frames: Frames<'a>,
    pub payloads: &'a mut [&'p mut [u8]],
    pub outcomes: &'a mut [Outcome],
}

impl Call<'_, '_> {
    /// Decodes each frame to its payload and outcome.
    #[inline]
    pub(super) fn decode(&mut self, options: &Options, scratch: &mut Scratch) {
        if options.starts_without_a_list(self.code) {
            self.decode_adaptively(options, scratch);
        } else if self.outcomes.len() == 1 {
            self.decode_row(options, &[0], scratch);
        } else {
            self.decode_where(options, None, scratch);
        }
    }

    #[inline(never)]
    fn decode_adaptively(&mut self, options: &Options, scratch: &mut Scratch) {
        let mut quick = Options {
            list_size: 1,
            strategy: Strategy::CheckAndKeep,
            ck_current_bit: false,
            ..*options
        };
        self.decode_where(&quick, None, scratch);
        if options.list_size > MIDDLE_LIST {
            quick.list_size = MIDDLE_LIST;
            self.decode_where(&quick, Some(Verdict::CrcFailed), scratch);
        }
        self.decode_where(options, Some(Verdict::CrcFailed), scratch);
    }

    /// Decodes all frames, or those with a present `verdict`, as many to a row as fit.
    fn decode_where(&mut self, options: &Options, verdict: Option<Verdict>, scratch: &mut Scratch) {
        let room =
            Layout::new(self.simd, options.list_size, options.is_wide(self.code), MAX_FRAMES)
                .frames;
        let (mut row, mut count) = ([0; MAX_FRAMES], 0);
        for frame in 0..self.outcomes.len() {
            if verdict.is_none_or(|verdict| self.outcomes[frame].verdict == verdict) {
                row[count] = frame;
                count += 1;
            }
            if count == room || (count > 0 && frame + 1 == self.outcomes.len()) {
                self.decode_row(options, &row[..count], scratch);
                count = 0;
            }
        }
    }

    #[inline(always)]
    fn decode_row(&mut self, options: &Options, frames: &[usize], scratch: &mut Scratch) {
        let (simd, blocks) = (self.simd, self.code.blocks());
        let row = &mut Row { call: self, frames, running: (1 << frames.len()) - 1 };
        for index in 0..blocks {
            simd.run(Block { row, options, index, scratch });
        }
    }
}
