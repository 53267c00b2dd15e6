#!/bin/sh
# Cargo's linker in a cross build. Cargo takes one program's name, and CC may be a whole command.
# shellcheck source-path=SCRIPTDIR
set -eu
root=$(dirname "$0")/..
. "$root/packaging/release.sh"

compiler "$@" || fail_for_compiler "cannot link"
