//! What the scheduler is asked to do.

use crate::Code;
use crate::code::shape::Shape;
use crate::decoder::input::Llrs;
use crate::decoder::options::{Mask, Options, Rnti};
use crate::decoder::outcome::Outcome;
use crate::decoder::verdict::Fit;

/// What the frames of one run have in common, all checked.
#[derive(Clone, Copy)]
pub(in crate::decoder) struct Order<'a> {
    /// Their mother code and checks.
    pub code: &'a Code,
    /// The options' RNTIs are not read.
    pub options: &'a Options<'a>,
    /// If it is listed, each job has a list of its own.
    pub mask: Mask,
    /// Whether the jobs want [`Job::has_close_rival`].
    pub looks_for_close_rivals: bool,
    /// How many decodes, each job being one, try for the same answer. The limit on false alarms holds for them
    /// together, and the figure is multiplied by this.
    pub tries: u32,
}

impl<'a> Order<'a> {
    /// For frames that all have the code's rate matching and the options' RNTIs.
    #[inline(always)]
    pub(in crate::decoder) fn plain(code: &'a Code, options: &'a Options<'a>) -> Self {
        Self {
            code,
            options,
            mask: options.mask_for(code),
            looks_for_close_rivals: false,
            tries: 1,
        }
    }
}

/// One frame to decode, and its result.
pub(crate) struct Job<'a> {
    pub llrs: Llrs<'a>,
    /// Its rate matching. This may differ from that of the order's code only if neither is shortened
    /// nor has the channel interleaver.
    pub shape: &'a Shape,
    /// Whose DCI to accept, if the order's mask is listed.
    pub rntis: &'a [u16],
    /// At least as long as the payload.
    pub payload: &'a mut [u8],
    pub outcome: Outcome,
    /// Whether a codeword for another RNTI fits about as well as the accepted one.
    pub has_close_rival: bool,
    /// How the first of two blocks fitted. Only the scheduler reads this field and the next.
    pub first_fit: Fit,
    pub progress: Progress,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    /// It takes each step.
    Usual,
    /// It was settled in the early round, before its known bits were placed.
    SettledEarly,
    /// It has too few LLRs for a list, and waits to be decoded on one path.
    ShortOfBits,
}

impl<'a> Job<'a> {
    /// A frame of a plain order.
    #[inline(always)]
    pub(crate) fn new(
        code: &'a Code,
        options: &Options<'a>,
        llrs: Llrs<'a>,
        payload: &'a mut [u8],
    ) -> Self {
        let rntis = if let Rnti::AnyOf(rntis) = options.rnti { rntis } else { &[] };
        let (shape, outcome) = (&code.shape, Outcome::default());
        let (has_close_rival, first_fit, progress) = (false, Fit::default(), Progress::Usual);
        Self { llrs, shape, rntis, payload, outcome, has_close_rival, first_fit, progress }
    }

    /// Fills the unused end of an array of jobs.
    #[inline(always)]
    pub(crate) fn idle(code: &'a Code) -> Self {
        Self::new(code, &Options::default(), Llrs::I8(&[]), &mut [])
    }
}
