#!/bin/sh
# Turns cargo's archive into the two libraries that are shipped:
#
#   [CC=...] [LDFLAGS=...] link-libraries.sh CARGO_ARCHIVE OUTPUT_DIRECTORY
#
# Cargo's archive exports the whole Rust runtime, which clashes with other Rust archives, and maths
# functions that would take the place of libm's. Both libraries are therefore made from one
# prelinked object in which only the header's functions are global.
# shellcheck source-path=SCRIPTDIR
set -eu
root=$(dirname "$0")/..
. "$root/packaging/release.sh"

[ $# -eq 2 ] || fail "usage: link-libraries.sh CARGO_ARCHIVE OUTPUT_DIRECTORY"
archive=$1
output=$2
[ -f "$archive" ] || fail "$archive is missing: build it first, with make"

# CC may carry options, as in "clang --target=aarch64-linux-gnu".
compiler() {
  ${CC:-cc} "$@"
}

# Runs the binutils program that belongs to the compiler's target.
binutil() {
  program=$(compiler -print-prog-name="$1")
  shift
  "$program" "$@"
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
object=$scratch/nrpolar.o
declared_functions >"$scratch/exports"
sed 's/^/--require-defined=/' "$scratch/exports" >"$scratch/roots"

# Without --force-group-allocation, the final link would merge our section groups with those of
# another Rust archive and drop code that our now local symbols point to.
binutil ld -r --gc-sections --force-group-allocation "@$scratch/roots" -o "$object" "$archive" ||
  fail "cannot prelink $archive: CC (${CC:-cc}) must use GNU ld, and build for the same target as cargo"
binutil objcopy --keep-global-symbols="$scratch/exports" -R .llvmbc -R .llvmcmd "$object"

# ld keeps the imports of the code that it dropped, some of which only the newest glibc has.
binutil nm --undefined-only "$object" >"$scratch/undefined"
awk '{ print $NF }' "$scratch/undefined" >"$scratch/imports"
binutil objcopy --strip-debug --strip-unneeded-symbols="$scratch/imports" "$object"

mkdir -p "$output"
rm -f "$output/libnrpolar.a"
binutil ar rcsD "$output/libnrpolar.a" "$object"
# shellcheck disable=SC2086 # These two are lists of options.
compiler -shared -Wl,-soname,"$soname" -Wl,-z,defs,-z,relro,-z,now,--as-needed ${LDFLAGS:-} \
  -o "$output/$shared_library" "$object" $system_libraries
ln -sf "$shared_library" "$output/$soname"
ln -sf "$soname" "$output/libnrpolar.so"
