//! The body of the fuzz target, on seeded bytes.

mod cache;
mod call;
mod combining;
mod exercise;
mod handles;
mod header;
mod scrambling;
mod search;

use std::collections::HashSet;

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
    assert!((-42..=-38).all(|error| statuses.contains(&error)), "{statuses:?}");
    assert!(hits >= 300, "{hits}");
}
