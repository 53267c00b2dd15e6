//! Where every reader ends: a sequence of numbers becomes frames of LLRs.

use anyhow::{Result, bail, ensure};

use super::{Meaning, OnFrame, Settings};

pub(super) struct Frames<'a> {
    pub settings: Settings<'a>,
    pub length: usize,
    /// Whether a read may have to wait for the writer.
    pub is_live: bool,
    /// All that were ever pushed.
    pub values: usize,
    pub assumptions: Vec<String>,
    frame: Vec<f32>,
    on_frame: OnFrame<'a>,
}

impl<'a> Frames<'a> {
    pub(super) fn new(settings: Settings<'a>, is_live: bool, on_frame: OnFrame<'a>) -> Self {
        let length = settings.frame_length;
        Self {
            settings,
            length,
            is_live,
            values: 0,
            assumptions: Vec::new(),
            frame: Vec::new(),
            on_frame,
        }
    }

    pub(super) fn push(&mut self, value: f64) -> Result<()> {
        self.frame.push(self.llr(value)? as f32);
        self.values += 1;
        if self.frame.len() == self.length {
            (self.on_frame)(&self.frame)?;
            self.frame.clear();
        }
        Ok(())
    }

    /// Takes a table column after column. It is stored in rows of `width` values, and a cell has
    /// `parts` of them: two if it is complex.
    pub(super) fn push_columns(&mut self, table: &[f64], width: usize, parts: usize) -> Result<()> {
        let cells = |first| table[first..].chunks(parts).step_by(width / parts);
        (0..width).step_by(parts).flat_map(cells).flatten().try_for_each(|&value| self.push(value))
    }

    pub(super) fn check_count(&self, values: usize) -> Result<()> {
        let (length, left_over) = (self.length, values % self.length);
        ensure!(
            left_over == 0,
            "{values} LLRs do not fill whole frames of {length}: {left_over} are left over"
        );
        Ok(())
    }

    pub(super) fn assume_qpsk(&mut self) {
        self.assumptions.push("each complex number was read as two LLRs, real part first".into());
    }

    fn llr(&self, value: f64) -> Result<f64> {
        let frame = || self.values / self.length + 1;
        match self.settings.meaning {
            Meaning::Llrs => Ok(value),
            Meaning::HardBits if value == 0.0 || value == 1.0 => Ok(1.0 - 2.0 * value),
            Meaning::HardBits => {
                bail!("frame {} holds {value:?}, but --hard-bits takes only 0 and 1", frame())
            }
            Meaning::Unsigned(bits) => {
                let modulus = (1_u64 << bits) as f64;
                ensure!(
                    (0.0..modulus).contains(&value) && value.fract() == 0.0,
                    "frame {} holds {value:?}, which is no unsigned number of {bits} bits",
                    frame()
                );
                Ok(if 2.0 * value < modulus { value } else { value - modulus })
            }
        }
    }
}
