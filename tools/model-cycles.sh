#!/usr/bin/env bash
# Gives the cycles of a frame of PC(512,56) in llvm-mca's model of each CORE. The model has the core's
# pipelines, but no cache miss and no wrong prediction.
#
#   tools/model-cycles.sh aarch64|x86_64 PROGRAM CORE...
#
# PROGRAM is a build of tools/count.c. LLVM_MCA names another llvm-mca than Debian's llvm-mca-19.
set -euo pipefail

architecture=$1 program=$2 cores=("${@:3}")
case $architecture in
  # On a later ARM, libc would use SVE, which most of these cores lack.
  aarch64) qemu=(qemu-aarch64 -cpu cortex-a72) ;;
  # qemu lists a long block of x86 wrongly where an instruction straddles a kilobyte.
  *) qemu=(qemu-x86_64 -cpu max -singlestep) ;;
esac
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# llvm-mca takes the trace as straight code, so a branch's target does not matter. It would charge
# 100 cycles for a call, so calls and returns become branches.
straighten() {
  sed -E 's/^bl(r?) /b\1 /; s/^ret +$/br x30/; s/^callq? /jmp /; s/^retq +$/jmpq *%rax/
    s/^(bnd|notrack) //; /^$/d
    /^(b|b\...|[ct]bn?z|adrp?|j[a-z]+) /s/ #?0x[0-9a-f]+$/ anywhere/'
}

printf '%-14s' scenario instructions "${cores[@]}"
for scenario in mother mother-strong mother-batch; do
  "${qemu[@]}" -d in_asm,exec,nochain -D /dev/fd/3 "$program" auto $scenario 1 \
    3>&1 >"$work/name" | awk -f "$(dirname "$0")/trace.awk" | straighten >"$work/trace.s"
  read -r frames _ <"$work/name"
  printf '\n%-14s' $scenario
  printf '%-14d' $(($(wc -l <"$work/trace.s") / frames))
  for core in "${cores[@]}"; do
    cycles=$("${LLVM_MCA:-llvm-mca-19}" -mtriple="$architecture" -mcpu="$core" -iterations=1 \
      -all-views=false -summary-view "$work/trace.s" | awk '/^Total Cycles/ { print $3 }')
    printf '%-14d' $((cycles / frames))
  done
done
echo
