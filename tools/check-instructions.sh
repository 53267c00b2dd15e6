#!/usr/bin/env bash
# Counts the instructions of a frame, and fails if a count is over its budget:
#
#   tools/check-instructions.sh BUDGETS COUNTER PROGRAM BACKEND
#
# A line of BUDGETS is a scenario, the number of one of its codes, and a budget. COUNTER is callgrind,
# or the qemu that runs PROGRAM, such as qemu-aarch64. PROGRAM is a build of tools/count.c.
set -euo pipefail

if [[ $# -ne 4 ]]; then
  echo "usage: $0 BUDGETS callgrind|qemu-ARCH PROGRAM BACKEND" >&2
  exit 2
fi
budgets=$1 counter=$2 program=$3 backend=$4
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

grep -vE '^(#|$)' "$budgets" >"$work/budgets"
mapfile -t workloads < <(awk '{ print $1; print $2 }' "$work/budgets")

count_with_callgrind() {
  valgrind --quiet --tool=callgrind --toggle-collect=counted_calls --dump-after=counted_calls \
    --combine-dumps=yes --callgrind-out-file="$work/dumps" \
    "$program" "$backend" "${workloads[@]}" >"$work/names"
  awk '$1 == "totals:" && $2 > 0 { print $2 }' "$work/dumps"
}

count_with_qemu() {
  "$counter" -d in_asm,exec,nochain -D /dev/fd/3 "$program" "$backend" "${workloads[@]}" 3>&1 >"$work/names" |
    awk -f "$(dirname "$0")/trace.awk" | awk '$0 == "" { print NR - last - 1; last = NR }'
}

if [[ $counter == callgrind ]]; then count_with_callgrind; else count_with_qemu; fi >"$work/totals"

paste "$work/budgets" "$work/totals" "$work/names" | awk -F '\t' '
  BEGIN { printf "%-14s %-14s %12s %8s\n", "scenario", "", "instructions", "budget" }
  {
    split($1, budget, " ")
    count = $2 / ($3 + 0)
    sub(/^[0-9]+ /, "", $3)
    verdict = count == 0 ? "  NOT COUNTED" : count > budget[3] ? "  OVER BUDGET" : ""
    printf "%-14s %-14s %12.0f %8d%s\n", budget[1], $3, count, budget[3], verdict
    if (verdict != "") has_failed = 1
  }
  END { exit has_failed }'
