#!/bin/sh
# Turns cargo's archive into the two libraries that are shipped:
#
#   [CC=...] [LDFLAGS=...] link-libraries.sh CARGO_ARCHIVE OUTPUT_DIRECTORY
# shellcheck source-path=SCRIPTDIR
set -eu
root=$(dirname "$0")/..
. "$root/packaging/release.sh"
. "$root/packaging/prelink.sh"

[ $# -eq 2 ] || fail "usage: link-libraries.sh CARGO_ARCHIVE OUTPUT_DIRECTORY"
output=$2

# Whether the compiler can link the C program on standard input, with any further files.
can_link() {
  compiler -o "$scratch/probe" "$@" -x c - 2>/dev/null
}

# The shared library and the user's programs take their unwinder from the compiler. If that works only
# with our find_object.c, it goes into the prelinked object, where the function can stay private.
set -- "$1"
unwinds='#include <unwind.h>
int main(void) { return _Unwind_Backtrace(0, 0); }'
if ! echo "$unwinds" | can_link && echo "$unwinds" | can_link "$root/packaging/find_object.c"; then
  compiler -O2 -fPIC -c -o "$scratch/find_object.o" "$root/packaging/find_object.c"
  set -- "$1" "$(compiler -print-file-name=libgcc_eh.a)" "$scratch/find_object.o"
fi

declared_functions | prelink "$@"
write_archive "$output"
# Without this, gold would export three symbols of its own.
echo '{ global: nrpolar_*; local: *; };' >"$scratch/only-ours"
# shellcheck disable=SC2086 # These two are lists of options.
compiler -shared -Wl,-soname,"$soname" -Wl,-z,defs,-z,relro,-z,now,--as-needed,--eh-frame-hdr \
  -Wl,--version-script="$scratch/only-ours" ${LDFLAGS:-} -o "$output/$shared_library" "$object" \
  $system_libraries || fail_for_compiler "cannot link $shared_library"
ln -sf "$shared_library" "$output/$soname"
ln -sf "$soname" "$output/libnrpolar.so"
