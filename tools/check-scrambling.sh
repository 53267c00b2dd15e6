#!/usr/bin/env bash
# Fails unless each nrpolar_scramble of these programs takes fewer instructions than the nrpolar_encode before it:
#
#   tools/check-scrambling.sh PROGRAM...
set -euo pipefail

dumps=$(mktemp)
trap 'rm -f "$dumps"' EXIT

for program in "$@"; do
  valgrind --quiet --tool=callgrind {--zero-before,--dump-after}=nrpolar_encode \
    {--zero-before,--dump-after}=nrpolar_scramble --combine-dumps=yes --callgrind-out-file="$dumps" \
    "$program" >/dev/null
  awk '
    $2 == "Trigger:" { is_scrambling = /nrpolar_scramble/ }
    $1 == "totals:" && !is_scrambling { encoding = $2 }
    $1 == "totals:" && is_scrambling {
      print "scrambling takes", $2, "instructions, and encoding", encoding
      counted++
      if ($2 == 0 || $2 >= encoding) has_failed = 1
    }
    END { exit has_failed || !counted }' "$dumps"
done
