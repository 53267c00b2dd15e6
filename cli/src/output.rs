//! Standard output and standard error, in forms that never panic.

use std::io::{self, Write};
use std::{fmt::Display, path::Path};

const BLAME: &str = "cannot write to standard output";

/// Standard output, whose errors say that it is to blame.
pub struct Output;

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write(bytes).map_err(blame)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().map_err(blame)
    }
}

pub fn blame(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{BLAME}: {error}"))
}

pub fn is_blamed(error: &anyhow::Error) -> bool {
    error.to_string().starts_with(BLAME)
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// Writes a line to standard error. If that fails there is nowhere left to say so, and the exit status
/// must still be that of the work.
pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
