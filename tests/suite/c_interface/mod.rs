//! The body of the fuzz target, on seeded bytes.

mod cache;
mod call;
mod combining;
mod exercise;
mod handles;
mod input;
mod scrambling;
mod search;

use std::collections::HashSet;
use std::ffi::CStr;

use nrpolar::ffi::nrpolar_status_string;
use rand::Rng;

use crate::support::random;

#[test]
fn arbitrary_calls_keep_the_headers_promises() {
    let (random, mut statuses) = (&mut random(), HashSet::new());
    for _ in 0..3000 {
        let mut bytes = vec![0; random.random_range(0..1000)];
        random.fill(&mut bytes[..]);
        statuses.extend(exercise::run(&bytes));
        cache::run(&bytes);
        scrambling::run(&bytes);
    }
    assert!((0..=3).all(|verdict| statuses.contains(&verdict)), "{statuses:?}");
    assert!(statuses.iter().filter(|&&status| status < 0).count() >= 20, "{statuses:?}");
}

#[test]
fn arbitrary_searches_keep_the_headers_promises() {
    let (random, mut statuses, mut hits) = (&mut random(), HashSet::new(), 0);
    for _ in 0..1000 {
        let mut bytes = vec![0; random.random_range(0..4000)];
        random.fill(&mut bytes[..]);
        let (status, found) = search::run(&bytes);
        statuses.insert(status);
        hits += found;
    }
    assert!((-43..=-38).all(|error| statuses.contains(&error)), "{statuses:?}");
    assert!(hits >= 300, "{hits}");
}

#[test]
fn the_headers_errors_have_words_and_no_other_number_has() {
    let errors: HashSet<i32> = include_str!("../../../include/nrpolar.h")
        .lines()
        .filter_map(|line| line.strip_prefix("#define NRPOLAR_ERROR_")?.split_once(' '))
        .map(|(_, number)| number.parse().unwrap())
        .collect();
    // SAFETY: the string is static and never NULL.
    let words = |status| unsafe { CStr::from_ptr(nrpolar_status_string(status)) };
    assert_eq!(errors, (-1000..0).filter(|&status| words(status) != c"unknown status").collect());
}
