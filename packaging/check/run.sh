#!/usr/bin/env bash
# Uses nrpolar as its users do, from a temporary directory outside the checkout:
#
#   run.sh [CHECK...]
#
# The checks are the check_* functions of the files beside this one; the default is all of them.
# shellcheck source-path=SCRIPTDIR
set -euo pipefail
checks=$(realpath "$(dirname "$0")")
root=$(realpath "$checks/../..")
. "$checks/../release.sh"
. "$checks/support.sh"
. "$checks/make.sh"
. "$checks/cmake.sh"
. "$checks/cargo.sh"

all=(install old_binary examples neighbours other_linkers wrapper adapters find_package dist cross_make
  refusals fetch_content cross_cmake bare_cmake cargo_package cargo_git cargo_install oldest_rust)
[[ $# -gt 0 ]] || set -- "${all[@]}"
for name; do
  [[ " ${all[*]} " == *" $name "* ]] || fail "there is no check '$name'; choose from: ${all[*]}"
done

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
set_up

for name; do
  start=$SECONDS
  mkdir "$work/$name"
  # As the condition of an `if`, a check would run on past a command that fails.
  set +e
  (set -ex; cd "$work/$name"; "check_$name") >"$work/log" 2>&1
  status=$?
  set -e
  if [[ $status -ne 0 ]]; then
    tail -n 60 "$work/log" >&2
    fail "the packaging check '$name' failed"
  fi
  printf 'ok  %-14s %3d s\n' "$name" $((SECONDS - start))
done

diff "$work/paths" <(checkout_paths) || fail "a build wrote into the checkout"
