//! For 32-bit ARM, a stand-in for each of AArch64's intrinsics that `neon.rs` uses.
//!
//! Stable Rust has no NEON intrinsics there, and its assembly takes only the 64-bit registers. So a vector is two
//! of those, and most operations are an instruction for each. That takes a tenth more instructions than the
//! unstable intrinsics.

use core::arch::asm;

use super::neon::recut;

/// A 64-bit register. The compiler would keep an integer in the core's registers, and a float's bits move unchanged.
type Half = f64;

/// The halves of a vector, whatever its lanes.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Register(Half, Half);

/// Runs an instruction whose `operands` name its outputs and then its inputs.
macro_rules! run {
    ($instruction:expr, $($operands:tt)*) => {
        // SAFETY: the instruction touches only the registers that are named, and the build's target has NEON.
        unsafe { asm!($instruction, $($operands)*, options(pure, nomem, nostack, preserves_flags)) }
    };
}

/// The result of an instruction on some halves. One that needs adjacent registers takes `fixed` ones.
macro_rules! half {
    ($instruction:expr $(, $input:expr)* $(; $($fixed:tt = $value:expr),*)?) => {{
        let result: Half;
        run!($instruction, lateout(dreg) result $(, in(dreg) $input)* $($(, in($fixed) $value)*)?);
        result
    }};
}

/// The result of an instruction that overwrites its first input.
macro_rules! in_place {
    ($instruction:expr, $first:expr $(, $input:expr)*) => {{
        let mut result: Half = $first;
        run!($instruction, inlateout(dreg) result $(, in(dreg) $input)*);
        result
    }};
}

/// Both results of an instruction that exchanges lanes between two halves.
macro_rules! exchange {
    ($instruction:literal, $a:expr, $b:expr) => {{
        let (mut a, mut b): (Half, Half) = ($a, $b);
        run!(concat!($instruction, " {}, {}"), inout(dreg) a, inout(dreg) b);
        Register(a, b)
    }};
}

/// Declares functions. A parameter without a type is a vector, and so is a result without one.
macro_rules! stand_ins {
    (@type) => { Register };
    (@type $type:ty) => { $type };
    ($($name:ident($($parameter:ident $(: $type:ty)?),*) $(-> $output:ty)? = $body:expr;)*) => {$(
        #[inline(always)]
        pub(super) fn $name($($parameter: stand_ins!(@type $($type)?)),*) -> stand_ins!(@type $($output)?) {
            $body
        }
    )*};
}

/// Declares a function for each instruction, of a kind that is named first.
macro_rules! instructions {
    (unary: $($name:ident $text:literal)*) => {stand_ins! {$(
        $name(a) = Register(half!($text, a.0), half!($text, a.1));
    )*}};
    (binary: $($name:ident $text:literal)*) => {stand_ins! {$(
        $name(a, b) = Register(half!(concat!($text, " {}, {}, {}"), a.0, b.0), half!(concat!($text, " {}, {}, {}"), a.1, b.1));
    )*}};
    (pairwise: $($name:ident $text:literal)*) => {stand_ins! {$(
        $name(a, b) = Register(half!(concat!($text, " {}, {}, {}"), a.0, a.1), half!(concat!($text, " {}, {}, {}"), b.0, b.1));
    )*}};
    (zips: $($first:ident $second:ident $text:literal)*) => {stand_ins! {$(
        $first(a, b) = exchange!($text, a.0, b.0);
        $second(a, b) = exchange!($text, a.1, b.1);
    )*}};
    (unzips: $($evens:ident $odds:ident $text:literal)*) => {stand_ins! {$(
        $evens(a, b) = Register(exchange!($text, a.0, a.1).0, exchange!($text, b.0, b.1).0);
        $odds(a, b) = Register(exchange!($text, a.0, a.1).1, exchange!($text, b.0, b.1).1);
    )*}};
}

instructions! { unary:
    vabsq_s8 "vabs.s8 {}, {}"  vabsq_s16 "vabs.s16 {}, {}"
    vqabsq_s8 "vqabs.s8 {}, {}"  vqabsq_s16 "vqabs.s16 {}, {}"
    vcltzq_s8 "vshr.s8 {}, {}, #7"  vcltzq_s16 "vshr.s16 {}, {}, #15"
    vpaddlq_u16 "vpaddl.u16 {}, {}"  vrev64q_u32 "vrev64.32 {}, {}"
    // It truncates to halves and then rounds those up, which is right for positive floats.
    vcvtaq_s32_f32 "vcvt.s32.f32 {0}, {1}, #1 \n vrshr.s32 {0}, {0}, #1"
}

instructions! { binary:
    vandq_u8 "vand"  vorrq_u8 "vorr"  veorq_u8 "veor"  vtstq_u8 "vtst.8"  vtstq_u16 "vtst.16"
    vaddq_u8 "vadd.i8"  vaddq_u16 "vadd.i16"  vaddq_u32 "vadd.i32"
    vsubq_u8 "vsub.i8"  vsubq_u16 "vsub.i16"  vsubq_u32 "vsub.i32"
    vminq_u8 "vmin.u8"  vminq_u16 "vmin.u16"  vminq_u32 "vmin.u32"  vminq_s8 "vmin.s8"  vminq_s16 "vmin.s16"
    vmaxq_u8 "vmax.u8"  vmaxq_u16 "vmax.u16"  vmaxq_u32 "vmax.u32"  vmaxq_s8 "vmax.s8"  vmaxq_s16 "vmax.s16"
    vqaddq_s8 "vqadd.s8"  vqaddq_s16 "vqadd.s16"  vqaddq_u8 "vqadd.u8"  vqaddq_u16 "vqadd.u16"
    vqsubq_s8 "vqsub.s8"  vqsubq_s16 "vqsub.s16"  vshlq_u16 "vshl.u16"
    vceqq_u8 "vceq.i8"  vceqq_u16 "vceq.i16"  vceqq_u32 "vceq.i32"  vcgtq_s16 "vcgt.s16"
    vmulq_s8 "vmul.i8"  vmulq_s16 "vmul.i16"  vqrdmulhq_s16 "vqrdmulh.s16"
}

instructions! { pairwise: vpminq_u8 "vpmin.u8"  vpminq_u16 "vpmin.u16"  vpmaxq_u8 "vpmax.u8"  vpmaxq_u16 "vpmax.u16" }
instructions! { zips: vzip1q_u8 vzip2q_u8 "vzip.8"  vzip1q_u16 vzip2q_u16 "vzip.16"  vzip1q_u32 vzip2q_u32 "vtrn.32" }
instructions! { unzips: vuzp1q_u8 vuzp2q_u8 "vuzp.8"  vuzp1q_u16 vuzp2q_u16 "vuzp.16" }

stand_ins! {
    // These are not assembly, so that the compiler sees a constant.
    vdupq_n_u8(value: u8) = vdupq_n_u32(u32::from(value) * 0x0101_0101);
    vdupq_n_u16(value: u16) = vdupq_n_u32(u32::from(value) * 0x0001_0001);
    vdupq_n_u32(value: u32) = recut([Half::from_bits(u64::from(value) * 0x1_0000_0001); 2]);
    vzip1q_u64(a, b) = Register(a.0, b.0);
    vzip2q_u64(a, b) = Register(a.1, b.1);

    vbslq_u8(mask, a, b) =
        Register(in_place!("vbsl {}, {}, {}", mask.0, a.0, b.0), in_place!("vbsl {}, {}, {}", mask.1, a.1, b.1));
    vceqq_u64(a, b) = vandq_u8(vceqq_u32(a, b), vrev64q_u32(vceqq_u32(a, b)));

    vtbl2_u8(table, at: Half) -> Half = half!("vtbl.8 {}, {{d0, d1}}, {}", at; "d0" = table.0, "d1" = table.1);
    vtbl4_u8(table: [Half; 4], at: Half) -> Half =
        half!("vtbl.8 {}, {{d0-d3}}, {}", at; "d0" = table[0], "d1" = table[1], "d2" = table[2], "d3" = table[3]);
    vqtbl1q_u8(table, at) = Register(vtbl2_u8(table, at.0), vtbl2_u8(table, at.1));
    vqtbl2q_u8(table: [Half; 4], at) = Register(vtbl4_u8(table, at.0), vtbl4_u8(table, at.1));
    vqtbl4q_u8(table: [[Half; 4]; 2], at) =
        vorrq_u8(vqtbl2q_u8(table[0], at), vqtbl2q_u8(table[1], veorq_u8(at, vdupq_n_u8(32))));

    vqmovn_s16(a) -> Half = half!("vqmovn.s16 {}, q0"; "d0" = a.0, "d1" = a.1);
    vqmovn_s32(a) -> Half = half!("vqmovn.s32 {}, q0"; "d0" = a.0, "d1" = a.1);
    vqmovn_high_s16(first: Half, a) = Register(first, vqmovn_s16(a));
    vqmovn_high_s32(first: Half, a) = Register(first, vqmovn_s32(a));

    vpadalq_u8(sums, a) =
        Register(in_place!("vpadal.u8 {}, {}", sums.0, a.0), in_place!("vpadal.u8 {}, {}", sums.1, a.1));
    vpadalq_u16(sums, a) =
        Register(in_place!("vpadal.u16 {}, {}", sums.0, a.0), in_place!("vpadal.u16 {}, {}", sums.1, a.1));
    vaddlvq_u16(a) -> u32 = vaddvq_u32(vpaddlq_u16(a));
    vaddvq_u16(a) -> u16 = vaddlvq_u16(a) as u16;
    vaddvq_u32(a) -> u32 = half!("vadd.i32 {0}, {1}, {2} \n vpadd.i32 {0}, {0}, {0}", a.0, a.1).to_bits() as u32;
}

#[inline(always)]
pub(super) fn vshrn_n_u16<const BITS: i32>(a: Register) -> Half {
    let result;
    run!("vshrn.i16 {}, q0, #{}", lateout(dreg) result, const BITS, in("d0") a.0, in("d1") a.1);
    result
}
