//! Standard output, whose errors say that it is to blame.

use std::io::{self, Write};

pub struct Output;

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write(bytes).map_err(blame)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().map_err(blame)
    }
}

fn blame(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
}
