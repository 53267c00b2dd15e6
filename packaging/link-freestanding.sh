#!/bin/sh
# Turns cargo's archive, built without std, into the library for a system with no operating system:
#
#   [CC=...] link-freestanding.sh CARGO_ARCHIVE OUTPUT_DIRECTORY
# shellcheck source-path=SCRIPTDIR
set -eu
root=$(dirname "$0")/..
. "$root/packaging/release.sh"
. "$root/packaging/prelink.sh"

[ $# -eq 2 ] || fail "usage: link-freestanding.sh CARGO_ARCHIVE OUTPUT_DIRECTORY"

# Rust brings plain versions of these four, but the system's are tuned for its CPU and its memory.
# Under other names they stay undefined in the prelink, and afterwards they get their names back.
for name in memcpy memmove memset memcmp; do
  echo "--wrap=$name" >>"$scratch/wraps"
  echo "__wrap_$name $name" >>"$scratch/names"
done
declared_functions | grep -vE '_(new|free)(_|$)' | prelink "$1" "@$scratch/wraps"
# Nothing unwinds here, so the tables for that go too.
binutil objcopy --redefine-syms="$scratch/names" -R .eh_frame "$object"

write_archive "$2"
echo "$2/libnrpolar.a"
