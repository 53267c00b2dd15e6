//! The caller's LLRs, with their type erased, so that the decoder is compiled once, in this crate.

/// The types in which LLRs may come: `i8`, `i16` and `f32`.
///
/// An LLR is ln(P(0) / P(1)), at any scale: positive means bit 0, and 0 means unknown. NaN counts
/// as 0, and an infinity as very sure.
pub trait Llr: Sealed + crate::scrambling::Scrambled {}

pub trait Sealed: Sized {
    fn erase(llrs: &[Self]) -> Llrs<'_>;
}

macro_rules! llr_types {
    ($($type:ty => $variant:ident),*) => {
        #[derive(Clone, Copy)]
        pub enum Llrs<'a> {
            $($variant(&'a [$type]),)*
        }

        impl Llrs<'_> {
            #[inline(always)]
            pub(crate) fn len(self) -> usize {
                match self {
                    $(Self::$variant(llrs) => llrs.len(),)*
                }
            }

            /// The `count` LLRs from `first` on.
            #[inline(always)]
            pub(in crate::decoder) fn part(self, first: usize, count: usize) -> Self {
                match self {
                    $(Self::$variant(llrs) => Self::$variant(&llrs[first..first + count]),)*
                }
            }
        }

        $(
            impl Llr for $type {}

            impl Sealed for $type {
                #[inline(always)]
                fn erase(llrs: &[Self]) -> Llrs<'_> {
                    Llrs::$variant(llrs)
                }
            }
        )*
    };
}
llr_types!(i8 => I8, i16 => I16, f32 => F32);
