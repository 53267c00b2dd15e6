#!/usr/bin/env bash
# Checks `profile` and `compare` in the directory $1, with the shared library $2. No check depends on time.
set -euo pipefail
programs=$1 library=$2

# The command's output has a line that matches the pattern, and it exits with this status.
expect() {
  local output status=0
  output=$("$programs/$3" -n 64 -r 2 "${@:4}" 2>&1) || status=$?
  [[ $status -eq $1 ]] && grep -qE -- "$2" <<<"$output" && return
  printf '%s\nerror: %s did not give "%s" and status %s\n' "$output" "${*:3}" "$2" "$1" >&2
  exit 1
}

for options in '-t i16 -f unpacked -k 9' '-t f32 -f negate,crc_only -x 4' '-l 32 -a -p i16'; do
  read -ra words <<<"$options"
  expect 0 'DCI \(41,216\) +0\.000 ' profile -c dci,41,216 -e 5 "${words[@]}" threshold
  expect 0 'DCI \(41,216\) +100\.000 ' profile -c dci,41,216 -e -20 "${words[@]}" threshold
done
expect 0 '4 bursts +0\.000 ' profile -e 0 combine
expect 2 'payload size not allowed' profile -c dci,200,432
expect 2 "the flag 'fast' is none of" profile -f adaptive,fast
expect 2 'takes neither -c nor -k' profile -c dci,39,432 handset

expect 0 'geometric mean' compare "$programs/receiver.so" "$library" "$library" list
${CC:-cc} -shared -fPIC -x c -o "$programs/other-abi.so" - <<<'const char *nrpolar_version(void) { return "0.1.0"; }'
expect 2 'version 0.1.0, whose ABI' compare "$programs/receiver.so" "$programs/other-abi.so" "$library"
