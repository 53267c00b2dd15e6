#!/bin/sh
# Packs a relocatable installation, with the manual and the examples:
#
#   [CC=...] [CARGO=...] dist.sh CARGO_ARCHIVE RUST_TARGET OUTPUT_DIRECTORY
# shellcheck source-path=SCRIPTDIR
set -eu
root=$(dirname "$0")/..
. "$root/packaging/release.sh"

[ $# -eq 3 ] || fail "usage: dist.sh CARGO_ARCHIVE RUST_TARGET OUTPUT_DIRECTORY"
name=nrpolar-$version-$2

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
DESTDIR=$scratch PREFIX=/$name LIBDIR=lib "$root/packaging/install.sh" --relocatable "$1" >/dev/null

doc=$scratch/$name/share/doc/nrpolar
cp -R "$root/README.md" "$root/CHANGELOG.md" "$root/docs" "$root/examples" "$doc"
# The manual links to the header there.
ln -s ../../../include "$doc/include"
${CARGO:-cargo} tree --manifest-path "$root/Cargo.toml" --locked --package nrpolar --target "$2" \
  --edges normal,no-proc-macro --prefix none --no-dedupe --format '{p}: {l}' >"$scratch/crates"
${CARGO:-cargo} metadata --manifest-path "$root/Cargo.toml" --locked --format-version 1 --filter-platform "$2" |
  grep -o '"manifest_path":"[^"]*"' | cut -d'"' -f4 >"$scratch/manifests"
sed 1d "$scratch/crates" | sort -u | while read -r crate release _; do
  release=${release#v}
  manifest=$(grep -E -m1 "/$crate(-${release%:})?/Cargo.toml$" "$scratch/manifests")
  mkdir -p "$doc/licences/$crate"
  cp "$(dirname "$manifest")"/LICENSE* "$doc/licences/$crate"
done
{
  echo "The libraries contain code from these projects, under these licences. The crates' texts are in licences/."
  echo
  echo "The Rust standard library: MIT OR Apache-2.0"
  sed 1d "$scratch/crates" | sort -u
} >"$doc/THIRD-PARTY"

mkdir -p "$3"
tar -czf "$3/$name.tar.gz" -C "$scratch" --owner=0 --group=0 --sort=name --mode=go=u-w "$name"
echo "$3/$name.tar.gz"
