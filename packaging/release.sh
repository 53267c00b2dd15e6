# What the packaging scripts share. They set $root, the top of the source tree, and source this.
# shellcheck shell=sh disable=SC2034

header=${root:?}/include/nrpolar.h
version=$(sed -n 's/^#define NRPOLAR_VERSION "\(.*\)"$/\1/p' "$header")
major=${version%%.*}
soname=libnrpolar.so.$major
shared_library=libnrpolar.so.$version
# What Rust's standard library needs beside libc and the unwinder, which the compiler adds itself.
system_libraries="-lpthread -ldl -lm"

fail() {
  echo "nrpolar: $*" >&2
  exit 1
}

# The library's functions. The header marks the one that the user defines as extern.
declared_functions() {
  sed -n '/^extern /!s/^[a-z].*[ *]\(nrpolar_[a-z0-9_]*\)(.*/\1/p' "$header" | sort
}
