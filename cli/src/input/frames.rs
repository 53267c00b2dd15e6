//! Where every reader ends: a sequence of numbers becomes frames of LLRs.

use anyhow::{Result, bail, ensure};

use super::settings::Settings;

const COUNT_CAUSES: &str = "LLRs taken after rate recovery need --recovered, and bits that were \
    not sent must be given as 0; for another layout see --column, --array, --order and --format";

/// Takes a frame, and the line of a text file on which it begins.
pub type OnFrame<'a> = &'a mut dyn FnMut(&[f32], Option<usize>) -> Result<()>;

pub struct Frames<'a> {
    pub settings: &'a Settings,
    pub length: usize,
    /// How many frames were handed on.
    pub count: usize,
    /// The frame that is not yet whole.
    pub llrs: Vec<f32>,
    pub first_line: Option<usize>,
    /// How the file was read, if it could be read otherwise.
    pub note: Option<&'static str>,
    pub on_frame: OnFrame<'a>,
}

impl Frames<'_> {
    #[inline(always)]
    pub(super) fn push(&mut self, value: f64, line: Option<usize>) -> Result<()> {
        let Some(llr) = self.settings.llr(value) else {
            let flag = if self.settings.hard_bits { "--hard-bits" } else { "--unsigned" };
            bail!("frame {} holds {value:?}, which {flag} does not take", self.count + 1)
        };
        if line.is_some() && self.llrs.is_empty() {
            self.first_line = line;
        }
        self.llrs.push(llr as f32);
        if self.llrs.len() == self.length {
            (self.on_frame)(&self.llrs, self.first_line)?;
            self.llrs.clear();
            self.count += 1;
        }
        Ok(())
    }

    pub(super) fn extend(&mut self, mut values: &[f64]) -> Result<()> {
        // Plain LLRs need no check, so all but the last of a frame are copied at once.
        let are_plain = !self.settings.hard_bits && self.settings.unsigned.is_none();
        while let Some(last) = values.len().min(self.length - self.llrs.len()).checked_sub(1) {
            let copied = if are_plain { last } else { 0 };
            self.llrs.extend(values[..copied].iter().map(|&llr| llr as f32));
            self.push(values[copied], None)?;
            values = &values[copied + 1..];
        }
        Ok(())
    }

    /// Fails unless the numbers so far fill whole frames.
    pub(super) fn check_end(&self) -> Result<()> {
        self.check_count(self.count * self.length + self.llrs.len(), self.first_line)
    }

    pub(super) fn check_count(&self, count: usize, line: Option<usize>) -> Result<()> {
        let length = self.length;
        let place = || line.map_or_else(String::new, |line| format!("line {line}: "));
        let fault = || format!("{count} LLRs do not fill whole frames of {length}; {COUNT_CAUSES}");
        ensure!(count.is_multiple_of(length), place() + &fault());
        Ok(())
    }
}
