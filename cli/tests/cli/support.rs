//! Running the program as a user would.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rand::prelude::*;
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

pub const DCI: &str = "--channel dci --payload-bits 39 --coded-bits 432";

pub struct Run {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self
    }

    /// The lines of `--json`.
    pub fn reports(&self) -> Vec<serde_json::Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Of each line of `--json`, with `-` for none.
    pub fn payloads(&self) -> Vec<String> {
        self.reports().iter().map(|one| one["payload"].as_str().unwrap_or("-").into()).collect()
    }

    #[track_caller]
    pub fn is_refused(&self, cause: &str) {
        assert_eq!(self.status, 2, "{}{}", self.stdout, self.stderr);
        assert!(self.stderr.contains(cause), "{cause:?} is not in {:?}", self.stderr);
    }
}

/// The program, with `arguments` cut at spaces and all three streams piped.
pub fn program(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nrpolar"));
    command.args(arguments.split_whitespace());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A program that refuses its input need not read all of it.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    Run {
        status: output.status.code().expect("no signal ends the program"),
        stdout: String::from_utf8_lossy(&output.stdout).into(),
        stderr: String::from_utf8_lossy(&output.stderr).into(),
        bytes: output.stdout,
    }
}

pub fn run(arguments: &str) -> Run {
    feed(arguments, "")
}

pub fn feed(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    finish(&mut program(arguments), input.as_ref())
}

pub fn run_in(folder: &Path, arguments: &str) -> Run {
    finish(program(arguments).current_dir(folder), b"")
}

/// The LLRs that `encode` gives for these arguments.
pub fn encoded(arguments: &str) -> Vec<f32> {
    let text = run(&format!("encode {arguments}")).succeeds().stdout;
    text.split_whitespace().map(|llr| llr.parse().unwrap()).collect()
}

/// Rounded to whole numbers.
pub fn with_noise(llrs: Vec<f32>, deviation: f32, seed: u64) -> Vec<f32> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let noisy = |llr: f32| (llr + deviation * random.sample::<f32, _>(StandardNormal)).round();
    llrs.into_iter().map(noisy).collect()
}

pub fn line_of(llrs: impl IntoIterator<Item = f32>) -> String {
    llrs.into_iter().map(|llr| format!("{llr} ")).collect::<String>() + "\n"
}

/// A path in the reference material beside the repository, if that is there.
pub fn shared_path(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared").join(name);
    if !path.exists() {
        assert!(std::env::var_os("NRPOLAR_REQUIRE_SHARED").is_none(), "no ../shared/{name}");
        // Written directly, since the test runner hides what a passing test prints.
        let _ = writeln!(std::io::stderr(), "skipped: ../shared/{name} is not there");
    }
    path.exists().then_some(path)
}

pub fn shared(name: &str) -> Option<String> {
    shared_path(name).map(|path| std::fs::read_to_string(path).unwrap())
}
