#!/bin/sh
# Builds the static library for a system with no operating system:
#
#   [CC=...] [STRICT_ALIGN=1] CARGO_TARGET_DIR=... freestanding.sh RUST_TARGET OUTPUT_DIRECTORY
# shellcheck source-path=SCRIPTDIR
set -eu
root=$(dirname "$0")/..
. "$root/packaging/release.sh"
. "$root/packaging/prelink.sh"

[ $# -eq 2 ] || fail "usage: freestanding.sh RUST_TARGET OUTPUT_DIRECTORY"

flags="-C panic=abort"
# Rust's bare ARM targets assume that an unaligned load faults, and so load a vector byte by byte.
# That is needed only while the MMU is off, which STRICT_ALIGN=1 says.
case $1 in
  aarch64* | armv7*) [ "${STRICT_ALIGN:-}" = 1 ] || flags="$flags -C target-feature=-strict-align" ;;
esac
# VxWorks and shadow call stacks keep a pointer in x18. Rust's own flag for that is unstable. LLVM's
# also covers the precompiled `core`, whose code is generated again at link time.
case $1 in
  aarch64*) flags="$flags -C llvm-args=--reserve-regs-for-regalloc=X18" ;;
esac

# Link-time optimisation sees that nobody reads the text of a panic, and so saves about 45 KB.
CARGO_PROFILE_RELEASE_LTO=fat RUSTFLAGS="$flags ${RUSTFLAGS:-}" "$root/packaging/cargo.sh" rustc \
  --manifest-path "$root/Cargo.toml" --release --locked --target "$1" \
  --package nrpolar-c --no-default-features --crate-type staticlib

# Rust brings plain versions of these four, but the system's are tuned for its CPU and its memory.
# Under other names they stay undefined in the prelink, and afterwards they get their names back.
for name in memcpy memmove memset memcmp; do
  echo "--wrap=$name" >>"$scratch/wraps"
  echo "__wrap_$name $name" >>"$scratch/names"
done
declared_functions | grep -vE '_(new|free)(_|$)' |
  prelink "$CARGO_TARGET_DIR/$1/release/libnrpolar.a" "@$scratch/wraps"
# Nothing unwinds here, so the tables for that go too.
binutil objcopy --redefine-syms="$scratch/names" -R .eh_frame "$object"

write_archive "$2"
echo "$2/libnrpolar.a"
