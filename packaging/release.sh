# What the packaging scripts share. They set $root, the top of the source tree, and source this.
# shellcheck shell=sh disable=SC2034

header=${root:?}/include/nrpolar.h
version=$(sed -n 's/^#define NRPOLAR_VERSION "\(.*\)"$/\1/p' "$header")
major=${version%%.*}
# A minor release may move the fields of a struct, so a program loads only the one that it was built for.
soname=libnrpolar.so.${version%.*}
shared_library=libnrpolar.so.$version
# What Rust's standard library needs beside libc and the unwinder, which the compiler adds itself.
system_libraries="-lpthread -ldl -lm"

fail() {
  echo "nrpolar: $*" >&2
  exit 1
}

# Runs CC as make would: it may be a whole command, as in "ccache gcc --sysroot='/opt/an sdk'".
compiler() {
  eval "${CC:-cc}" '"$@"'
}

fail_for_compiler() {
  fail "$1: CC (${CC:-cc}) must have GNU binutils, and build for the same target as cargo.
Name both, as in: make RUST_TARGET=aarch64-unknown-linux-gnu CC=aarch64-linux-gnu-gcc
Under CMake, the target is NRPOLAR_RUST_TARGET."
}

# The library's functions. The header marks the one that the user defines as extern.
declared_functions() {
  sed -n '/^extern /!s/^[a-z].*[ *]\(nrpolar_[a-z0-9_]*\)(.*/\1/p' "$header" | sort
}
