# Makes one object of cargo's archive. The scripts that link libraries source this after release.sh.
#
# Cargo's archive exports the whole Rust runtime, which clashes with other Rust archives, and maths
# functions that would take the place of libm's. In the prelinked object, only our functions are global.
# shellcheck shell=sh

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
object=$scratch/nrpolar.o

# Runs the binutils program that belongs to the compiler's target.
binutil() {
  program=$(compiler -print-prog-name="$1")
  shift
  "$program" "$@"
}

# prelink ARCHIVE [LINKER_ARGUMENT...]: writes $object, which exports the functions on standard input.
prelink() {
  [ -f "$1" ] || fail "$1 is missing: build it first, with make"
  cat >"$scratch/exports"
  sed 's/^/--require-defined=/' "$scratch/exports" >"$scratch/roots"

  # Only GNU ld has these options. Where `ld` is mold, gold or lld, binutils still has it as ld.bfd.
  gnu_ld=ld.bfd
  binutil $gnu_ld --version >/dev/null 2>&1 || gnu_ld=ld
  # Without --force-group-allocation, the final link would merge our section groups with those of
  # another Rust archive and drop code that our now local symbols point to.
  binutil $gnu_ld -r --gc-sections --force-group-allocation "@$scratch/roots" -o "$object" "$@" ||
    fail_for_compiler "cannot prelink $1"
  binutil objcopy --keep-global-symbols="$scratch/exports" -R .llvmbc -R .llvmcmd "$object"

  # ld keeps the imports of the code that it dropped, some of which only the newest glibc has.
  binutil nm --undefined-only "$object" >"$scratch/undefined"
  awk '{ print $NF }' "$scratch/undefined" >"$scratch/imports"
  binutil objcopy --strip-debug --strip-unneeded-symbols="$scratch/imports" "$object"
}

# write_archive DIRECTORY: libnrpolar.a, which holds $object alone.
write_archive() {
  mkdir -p "$1"
  rm -f "$1/libnrpolar.a"
  binutil ar rcsD "$1/libnrpolar.a" "$object"
}
