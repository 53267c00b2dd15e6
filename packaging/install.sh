#!/bin/sh
# Installs the headers, the adapters, the libraries and the pkg-config and CMake files:
#
#   PREFIX=... [LIBDIR=...] [DESTDIR=...] [CC=...] install.sh [--relocatable] CARGO_ARCHIVE
#
# LIBDIR is below PREFIX, given in full or relative to it. With --relocatable, nrpolar.pc finds the
# prefix from its own place, as the CMake package always does.
# shellcheck source-path=SCRIPTDIR
set -eu
root=$(dirname "$0")/..
. "$root/packaging/release.sh"

case ${PREFIX:-} in
  /*) prefix=${PREFIX%/} ;;
  *) fail "PREFIX must be an absolute path, not '${PREFIX:-}'" ;;
esac
libdir=${LIBDIR:-lib}
libdir=${libdir#"$prefix"/}
libdir=${libdir%/}
case /$libdir/ in
  *//* | */./* | */../*) fail "LIBDIR ($LIBDIR) must be a plain path below PREFIX ($PREFIX)" ;;
esac
libdir_to_prefix=$(printf '%s\n' "$libdir" | sed 's|[^/][^/]*|..|g')

if [ "${1:-}" = --relocatable ]; then
  pc_prefix="\${pcfiledir}/../$libdir_to_prefix"
  shift
else
  pc_prefix=$(printf '%s\n' "$prefix" | sed 's/[ #]/\\&/g')
fi
[ $# -eq 1 ] || fail "usage: install.sh [--relocatable] CARGO_ARCHIVE"

# Linking takes a second. Doing it here leaves no file of root's behind after `sudo make install`.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
"$root/packaging/link-libraries.sh" "$1" "$scratch"

pointer_bytes=$(echo __SIZEOF_POINTER__ | compiler -E -P -x c - | tail -n 1)
machine=$(compiler -dumpmachine)

for template in "$root"/packaging/*.in; do
  sed -e "s|@prefix@|$(printf '%s\n' "$pc_prefix" | sed 's/[\\&|]/\\&/g')|" \
    -e "s|@libdir@|$libdir|" -e "s|@libdir_to_prefix@|$libdir_to_prefix|" \
    -e "s|@version@|$version|" -e "s|@major@|$major|" -e "s|@system_libraries@|$system_libraries|" \
    -e "s|@soname@|$soname|" -e "s|@pointer_bytes@|$pointer_bytes|" -e "s|@machine@|$machine|" \
    "$template" >"$scratch/$(basename "$template" .in)"
done

# put MODE DIRECTORY FILE...
put() {
  mode=$1
  directory=${DESTDIR:-}$prefix/$2
  shift 2
  (umask 022 && mkdir -p "$directory")
  for file; do
    if [ -L "$file" ]; then cp -Pf "$file" "$directory"; else install -m "$mode" "$file" "$directory"; fi
    echo "Installed $directory/${file##*/}"
  done
}

put 644 include "$header" "$root/include/nrpolar.hpp" "$root"/adapters/*.h
put 644 "$libdir" "$scratch/libnrpolar.a"
put 755 "$libdir" "$scratch/$shared_library" "$scratch/$soname" "$scratch/libnrpolar.so"
put 644 "$libdir/pkgconfig" "$scratch/nrpolar.pc"
put 644 "$libdir/cmake/nrpolar" "$scratch"/*.cmake
put 644 share/doc/nrpolar "$root"/LICENSE-*
