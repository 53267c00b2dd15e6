//! A verdict does not wait for more input, and a failed write is the output's fault.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read, Write};
#[cfg(target_os = "linux")]
use std::process::Stdio;

use crate::samples::{Table, binary, frames, joined, npy, stream};
#[cfg(target_os = "linux")]
use crate::support::finish;
use crate::support::{program, run};

/// Gives a piece at a time, and checks that every piece before it has become a frame.
struct Live<'a> {
    pieces: &'a [Vec<u8>],
    given: usize,
    decoded: &'a Cell<usize>,
}

impl Read for Live<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut before = 0;
        for (index, piece) in self.pieces.iter().chain([&vec![]]).enumerate() {
            if self.given == before && self.decoded.get() < index {
                return Err(io::Error::other(format!("frame {index} waits for more input")));
            }
            if self.given < before + piece.len() {
                let count = (&piece[self.given - before..]).read(buffer)?;
                self.given += count;
                return Ok(count);
            }
            before += piece.len();
        }
        Ok(0)
    }
}

#[test]
fn each_frame_is_handed_on_before_more_is_read() {
    type Spell = fn(&Table) -> Vec<u8>;
    fn each(frame: &Table, piece: fn(usize, f32) -> String) -> Vec<u8> {
        frame[0].iter().enumerate().flat_map(|(at, &llr)| piece(at, llr).into_bytes()).collect()
    }
    let rows = "--order rows";
    let bytes = |frame: &Table| binary(frame, |llr| (llr as i8).to_le_bytes());
    let header = npy("|i1", false, "(3, 20)", &[]);
    let cases: [(_, &[u8], Spell); 11] = [
        (rows, b"", |frame| (joined(frame, " ", "") + "\n").into()),
        (rows, b"run 7\r\n", |frame| (joined(frame, ",", "") + "\r\n").into()),
        (rows, b"", |frame| format!("[PHY] slot 3: [{}]\n", joined(frame, ", ", "")).into()),
        (rows, b"", |frame| each(frame, |_, llr| format!("{llr}\n"))),
        (rows, b"", |frame| each(frame, |at, llr| format!("{at},{llr}\n"))),
        (rows, b"", |frame| each(frame, |at, llr| format!("llr[{at}] = {llr}\n"))),
        (rows, b"", |frame| {
            each(
                frame,
                |at, llr| if at % 2 == 0 { format!("{llr}") } else { format!("{llr:+}i\n") },
            )
        }),
        ("--format hex-dump", b"", |frame| {
            [each(frame, |_, llr| format!("{:02x} ", llr as i8)), vec![b'\n']].concat()
        }),
        ("--format i8", b"", bytes),
        ("--format f32", b"", |frame| binary(frame, f32::to_le_bytes)),
        ("", &header, bytes),
    ];
    for (flags, start, spell) in cases {
        let expected = frames(3, 1.0);
        let mut pieces: Vec<_> = expected.iter().map(|frame| spell(&vec![frame.clone()])).collect();
        pieces[0].splice(..0, start.iter().copied());
        let decoded = Cell::new(0);
        let result = stream(
            Live { pieces: &pieces, given: 0, decoded: &decoded },
            flags,
            &mut |frame, _| {
                assert_eq!(frame, expected[decoded.replace(decoded.get() + 1)]);
                Ok(())
            },
        );
        assert!(result.is_ok() && decoded.get() == 3, "{result:?}: {}", pieces[0].escape_ascii());
    }
}

#[test]
fn the_program_prints_a_verdict_while_its_input_is_open() {
    let frame = run("encode --channel bch 30a397b4").bytes;
    let mut child = program("decode --channel bch --order rows").spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for number in 1..=2 {
        stdin.write_all(&frame).unwrap();
        assert!(lines.next().unwrap().unwrap().starts_with(&format!("frame {number}: decoded")));
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_blames_the_output() {
    let frame = run("encode --channel bch 30a397b4").bytes;
    for command in COMMANDS_THAT_PRINT {
        let failure = finish(program(command).stdout(full_disk()), &frame);
        failure.is_refused("error: cannot write to standard output: No space left");
        assert_eq!(
            finish(program(command).stdout(full_disk()).stderr(full_disk()), &frame).status,
            2
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_nobody_reads_ends_the_program_quietly() {
    let frame = run("encode --channel bch 30a397b4").bytes;
    for command in COMMANDS_THAT_PRINT {
        let ended = finish(program(command).stdout(closed_pipe()), &frame);
        assert_eq!((ended.status, &*ended.stderr), (141, ""), "{command}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_standard_error_that_fails_changes_neither_the_status_nor_the_output() {
    for (flags, input, status) in [
        ("", "7 ".repeat(864), 2),
        ("", "0 ".repeat(864), 1),
        ("", "0+0i ".repeat(432), 1),
        ("", "7 ".repeat(5), 2),
        ("--no-such-flag", String::new(), 2),
    ] {
        let decode = |stderr: Stdio| {
            finish(
                program(&format!("decode --channel bch {flags}")).stderr(stderr),
                input.as_bytes(),
            )
        };
        let heard = decode(Stdio::piped());
        assert!(heard.status == status && !heard.stderr.is_empty(), "{}", heard.stderr);
        for unheard in [full_disk(), closed_pipe()].map(decode) {
            assert_eq!((unheard.status, &unheard.stdout), (status, &heard.stdout));
        }
    }
}

#[cfg(target_os = "linux")]
const COMMANDS_THAT_PRINT: [&str; 6] = [
    "decode --channel bch",
    "encode --channel bch 30a397b4",
    "info --channel bch",
    "simulate --channel bch --es-n0 0 --max-frames 1",
    "--help",
    "--version",
];

#[cfg(target_os = "linux")]
fn full_disk() -> Stdio {
    std::fs::File::options().write(true).open("/dev/full").unwrap().into()
}

/// A socket that is shut down fails every write, even while another test's child still holds its
/// other end between fork and exec. A pipe would not.
#[cfg(target_os = "linux")]
fn closed_pipe() -> Stdio {
    let (writer, _) = std::os::unix::net::UnixStream::pair().unwrap();
    writer.shutdown(std::net::Shutdown::Write).unwrap();
    std::os::fd::OwnedFd::from(writer).into()
}
