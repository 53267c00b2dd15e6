//! Keeps one hit for each transmission.

use super::claim::{Claim, Claims};
use super::merit::Merit;

/// Of the claims to overlapping CCEs with one `c_init`, keeps the best. Moves those that it keeps to the
/// front, in the order of their candidates, and gives their number.
pub(super) fn keep_the_best(claims: &mut Claims) -> usize {
    claims.sort(0..claims.count, &|a, b| (a.site, a.candidate).cmp(&(b.site, b.candidate)));
    // The claims that are kept do not overlap, so the next can overlap only the last of them.
    let mut kept: usize = 0;
    for at in 0..claims.count {
        let (last, next) = (claims.get(kept.saturating_sub(1)), claims.get(at));
        if kept == 0 || !overlap(&last, &next) {
            claims.hits.exchange(kept, at);
            kept += 1;
            continue;
        }
        let (first, second) = (last.merit, next.merit);
        let (is_next_better, is_close) = if (last.site, last.contents) != (next.site, next.contents)
        {
            let is_clear = first.clearly_exceeds(second) || second.clearly_exceeds(first);
            (second.squared_score > first.squared_score, !is_clear)
        } else {
            // One DCI, at two levels or from two search spaces. Its own level is the largest that it fills.
            let rank = |merit: Merit| (merit.cces == merit.level, merit.level);
            (rank(second) > rank(first), (last.flags | next.flags) & Claim::DOUBTFUL_LEVEL != 0)
        };
        if is_next_better {
            claims.hits.exchange(kept - 1, at);
        }
        claims.mark(kept - 1, if is_close { Claim::AMBIGUOUS } else { 0 });
    }
    claims.sort(0..kept, &|a, b| a.candidate.cmp(&b.candidate));
    kept
}

/// `later` does not start before `earlier`.
fn overlap(earlier: &Claim, later: &Claim) -> bool {
    let (first, second) = (earlier.site, later.site);
    (first.coreset, first.c_init) == (second.coreset, second.c_init)
        && second.first_cce - first.first_cce < earlier.merit.cces.into()
}
