//! `Options` may grow, so it has no struct literal. This stands in for one.

/// `options!(list_size: 4, strategy)` is the defaults for the tests' RNTI with those fields set, and
/// `options!(base => adaptive: true)` starts from `base`.
macro_rules! options {
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
    () => { $crate::support::default_options() };
    ($($field:ident $(: $value:expr)?),+) => { options!(options!() => $($field $(: $value)?),+) };
    ($base:expr => $($field:ident $(: $value:expr)?),+) => {{
        let mut options: nrpolar::Options = $base;
        $(options.$field = options!(@value $field $($value)?);)+
        options
    }};
}
