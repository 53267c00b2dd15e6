//! Which x86 instruction sets this CPU has.

/// Whether the CPU has every one of the named instruction sets. Only the standard library can ask
/// the CPU. Without it, the answer is whether the build enables them, with `-C target-feature`.
macro_rules! cpu_has {
    ($($name:tt),+) => {{
        #[cfg(feature = "std")]
        let has_all = $(std::is_x86_feature_detected!($name))&&+;
        #[cfg(not(feature = "std"))]
        let has_all = cfg!(all($(target_feature = $name),+));
        has_all
    }};
}
pub(super) use cpu_has;
