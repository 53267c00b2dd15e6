//! Keeps one hit for each transmission.

use super::hit::{PdcchHit, Site};
use super::merit::Merit;

/// Of the hits on overlapping CCEs with one `c_init`, keeps the best. Moves those that it keeps to the
/// front, in the order of their candidates, and gives their number.
pub(crate) fn keep_the_best(hits: &mut [PdcchHit]) -> usize {
    sort(hits);
    // The hits that are kept do not overlap, so the next can overlap only the last of them.
    let mut kept: usize = 0;
    for next in 0..hits.len() {
        match kept.checked_sub(1).filter(|&last| overlap(&hits[last], &hits[next])) {
            Some(last) => hits[last] = better_of(&hits[last], &hits[next]),
            None => (hits[kept], kept) = (hits[next], kept + 1),
        }
    }
    for hit in &mut hits[..kept] {
        // If a hit of level 16 fills 8 CCEs and is still here, no candidate of level 8 found it.
        hit.is_ambiguous |= hit.merit.is_level_doubtful || hit.merit.cces != hit.merit.level;
        (hit.site, hit.merit) = (Site::default(), Merit::default());
    }
    sort(&mut hits[..kept]);
    kept
}

/// `later` does not start before `earlier`.
fn overlap(earlier: &PdcchHit, later: &PdcchHit) -> bool {
    let (first, second) = (earlier.site, later.site);
    (first.coreset, first.c_init) == (second.coreset, second.c_init)
        && second.first_cce - first.first_cce < earlier.merit.cces.into()
}

/// Of two that are as good, the `earlier`.
fn better_of(earlier: &PdcchHit, later: &PdcchHit) -> PdcchHit {
    let contents = |hit: &PdcchHit| (hit.site, hit.outcome.rnti, hit.payload_bits, hit.payload);
    let (first, second) = (earlier.merit, later.merit);
    let (is_later_better, is_close) = if contents(earlier) != contents(later) {
        (second.exceeds(first), !first.clearly_exceeds(second) && !second.clearly_exceeds(first))
    } else {
        // One DCI, at two levels or from two search spaces. Its own level is the largest that it fills.
        let rank = |merit: Merit| (merit.cces == merit.level, merit.level);
        (rank(second) > rank(first), first.is_level_doubtful || second.is_level_doubtful)
    };
    let better = if is_later_better { later } else { earlier };
    PdcchHit { is_ambiguous: better.is_ambiguous || is_close, ..*better }
}

/// By site and then by candidate. A heap sort needs no memory, and has a tenth of the code of `core`'s.
#[inline(never)]
fn sort(hits: &mut [PdcchHit]) {
    #[inline(never)]
    fn sift_down(heap: &mut [PdcchHit], mut parent: usize) {
        let key = |hit: &PdcchHit| (hit.site, hit.candidate);
        while let Some(child) =
            (2 * parent + 1..heap.len().min(2 * parent + 3)).max_by_key(|&child| key(&heap[child]))
            && key(&heap[child]) > key(&heap[parent])
        {
            heap.swap(parent, child);
            parent = child;
        }
    }

    for parent in (0..hits.len() / 2).rev() {
        sift_down(hits, parent);
    }
    for end in (1..hits.len()).rev() {
        hits.swap(0, end);
        sift_down(&mut hits[..end], 0);
    }
}
