//! Picks one of a file's named arrays: the one asked for, or else the only one that fits.

use anyhow::{Context, Result, ensure};

use crate::input::message::{listed, quoted};

pub(super) struct Choice<'a, T> {
    wanted: Option<&'a str>,
    names: Vec<String>,
    fitting: Vec<String>,
    /// The first that fits or else why the largest does not, with its size.
    best: Option<(u64, Result<T>)>,
}

impl<'a, T> Choice<'a, T> {
    pub(super) fn new(wanted: Option<&'a str>) -> Self {
        Self { wanted, names: Vec::new(), fitting: Vec::new(), best: None }
    }

    /// `open` fails if the array does not fit.
    pub(super) fn offer(&mut self, name: &str, size: u64, open: impl FnOnce() -> Result<T>) {
        self.names.push(quoted(name));
        if self.wanted.is_none_or(|wanted| wanted == name) {
            let array = open().with_context(|| quoted(name));
            let rank = array.as_ref().map_or(size, |_| u64::MAX);
            self.fitting.extend(array.is_ok().then(|| quoted(name)));
            self.best = self.best.take().filter(|best| best.0 >= rank).or(Some((rank, array)));
        }
    }

    pub(super) fn finish(self) -> Result<T> {
        let (fitting, names) = (listed(&self.fitting), listed(&self.names));
        ensure!(self.fitting.len() < 2, "several arrays fit: {fitting}; choose one with --array");
        ensure!(!names.is_empty(), "it holds no array; save any sheet, such as .xlsx, as CSV");
        let wanted = quoted(self.wanted.unwrap_or_default());
        let best = self.best.with_context(|| format!("it has no array {wanted}, only {names}"))?.1;
        let is_alone = self.wanted.is_some() || self.names.len() == 1;
        if is_alone { best } else { best.with_context(|| format!("none of {names} fits")) }
    }
}
