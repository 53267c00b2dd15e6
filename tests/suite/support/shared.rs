//! Reference data that others made, kept outside the project in `../shared`.

use std::io::Write;
use std::path::Path;

/// The rows of a file there.
///
/// If the file is missing this says so and gives `None`, or fails if `NRPOLAR_REQUIRE_SHARED` is set.
pub fn rows(name: &str) -> Option<Vec<Vec<String>>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name);
    match std::fs::read_to_string(path) {
        Ok(text) => Some(parse(&text)),
        Err(error) => {
            let is_required = std::env::var_os("NRPOLAR_REQUIRE_SHARED").is_some();
            assert!(!is_required, "NRPOLAR_REQUIRE_SHARED is set, but ../shared/{name}: {error}");
            // The test runner would swallow `eprintln!`.
            let _ = writeln!(std::io::stderr(), "skipped the test of ../shared/{name}: {error}");
            None
        }
    }
}

/// Cuts each line at white space, and drops the `#` comments.
pub fn parse(text: &str) -> Vec<Vec<String>> {
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| line.split_whitespace().map(String::from).collect()).collect()
}
