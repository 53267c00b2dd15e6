#!/bin/sh
# Runs cargo so that what it builds holds no path of this machine:
#
#   [CARGO=...] [CARGO_TARGET_DIR=...] cargo.sh COMMAND [ARGUMENT...]
# shellcheck source-path=SCRIPTDIR
set -eu
root=$(dirname "$0")/..
. "$root/packaging/release.sh"

cargo=${CARGO:-cargo}
command -v "${cargo%% *}" >/dev/null || [ -x "$cargo" ] ||
  fail "there is no $cargo. Install Rust, set CARGO, or use an archive from 'make dist'."

mkdir -p "${CARGO_TARGET_DIR:=$root/target}"
target_dir=$(cd "$CARGO_TARGET_DIR" && pwd -P)
options="--remap-path-prefix=$target_dir=/target
--remap-path-prefix=${RUSTUP_HOME:-${HOME:-}/.rustup}=/rustup
--remap-path-prefix=${CARGO_HOME:-${HOME:-}/.cargo}=/cargo"

# The options go to rustc in a file. If cargo saw them, this build and a plain `cargo build` would
# overwrite each other, and each would compile everything again.
file=$target_dir/remap-$(printf '%s' "$options" | cksum | cut -d' ' -f1)
[ -s "$file" ] || printf '%s\n' "$options" >"$file"

# Cargo takes its flags from one place alone, so ours join the user's where those are.
separator=$(printf '\037')
flags=${CARGO_ENCODED_RUSTFLAGS:-$(printf '%s' "${RUSTFLAGS:-}" | awk -v OFS="$separator" '{ $1 = $1; print }')}
if [ -n "$flags" ]; then
  export CARGO_ENCODED_RUSTFLAGS="$flags$separator@$file"
else
  unset CARGO_ENCODED_RUSTFLAGS RUSTFLAGS
  command=$1
  shift
  set -- "$command" --config "build.rustflags=['''@$file''']" "$@"
fi
# CARGO may carry a toolchain, as in "cargo +stable", or be a path with spaces.
[ ! -f "$cargo" ] || exec "$cargo" "$@"
exec $cargo "$@"
