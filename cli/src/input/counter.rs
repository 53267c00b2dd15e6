//! Tells an index or a time from LLRs, which never go steadily one way.

/// So many values in even steps are no coincidence.
pub(super) const LONG_COUNT: usize = 8;
/// Nor are so many that never fall.
const LONG_RISE: usize = 16;

/// Whether the values count from 0 or 1, in steps of 1.
pub(super) fn counts_up(values: &[f64]) -> bool {
    values.first().is_none_or(|&first| first == 0.0 || first == 1.0)
        && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

/// Whether the values are plainly those of a counter or a clock, running up or down.
pub fn is_counter(values: &[f64]) -> bool {
    [1.0, -1.0].into_iter().any(|direction| {
        let steps = || values.windows(2).map(|pair| direction * (pair[1] - pair[0]));
        // A clock may stand still between ticks. Clean LLRs that happen to be sorted rise only once.
        let keeps_going =
            || steps().all(|step| step >= 0.0) && steps().filter(|&s| s > 0.0).count() > 3;
        // A counter may wrap or skip now and then.
        let mostly_steps_by = |usual: f64| {
            usual > 0.0
                && 4 * steps().filter(|&step| step == usual).count() >= 3 * (values.len() - 1)
        };
        let steps_evenly =
            || values.iter().all(|&value| value >= 0.0) && steps().take(2).any(mostly_steps_by);
        (values.len() >= LONG_RISE && keeps_going())
            || (values.len() >= LONG_COUNT && steps_evenly())
    })
}
