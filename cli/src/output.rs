//! Standard output and standard error, in forms that never panic.

use std::fmt::Display;
use std::io::{self, Write};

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
    io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
}

/// Writes a line to standard error. If that fails there is nowhere left to say so, and the exit status
/// must still be that of the work.
pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
