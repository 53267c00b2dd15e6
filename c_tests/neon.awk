# Reads `objdump -d -C --no-show-raw-insn` of the AArch64 library, and fails unless the kernels are NEON.
#
# A kernel is a function named `<Portable as Isa>::enter` that subtracts with saturation. One that
# had turned scalar would not be found, so they are counted.

BEGIN {
  FS = "\t"
  KERNELS = 10  # Six list sizes, and a batch form of the four that leave room in a row.
  SORTING_KERNELS = 6  # Those of list size 4 and up; below that, selection needs no network.
  SCALAR_WRITES = 16  # A kernel's bookkeeping. Any scalar pass over lanes adds eight for each copy.
  split("smin smax sqadd sqsub", F_AND_G, " ")
}

function complain(problem) {
  print "FAILED  " problem
  has_failed = 1
}

function end_function(    index_) {
  if (name ~ /Portable as .*Isa>::enter/ && seen["sqsub.8h"] + seen["sqsub.16b"] > 0) {
    kernels++
    for (index_ in F_AND_G) {
      if (!seen[F_AND_G[index_] ".8h"]) complain(address ": no 16-bit " F_AND_G[index_])
      if (!seen[F_AND_G[index_] ".16b"]) complain(address ": no 8-bit " F_AND_G[index_])
    }
    if (scalar_writes > SCALAR_WRITES) complain(address ": " scalar_writes " writes of a single lane")
    if (seen["umin.8h"] && seen["umax.8h"] >= 24 && seen["tbl.16b"]) sorting_kernels++
  }
  split("", seen)
  scalar_writes = 0
}

/^[0-9a-f]+ <.*>:$/ {
  end_function()
  address = name = $0
  sub(/ .*/, "", address)
  if (name ~ /_by_lanes/) complain("a scalar fallback is linked in: " name)
}

# Counts each instruction under its mnemonic and its result's arrangement, as in "smin.8h".
match($3, /^v[0-9]+\.[0-9]+[bhsd]/) {
  seen[$2 substr($3, index($3, "."), RLENGTH - index($3, ".") + 1)]++
}

$2 ~ /^stu?r[bh]$/ || $3 ~ /^(v[0-9]+\.[bh]|[{]v[0-9]+\.[bh][}])\[/ { scalar_writes++ }

END {
  end_function()
  if (kernels < KERNELS) complain("NEON f and g in " kernels + 0 " kernels, not " KERNELS)
  if (sorting_kernels < SORTING_KERNELS) {
    complain("NEON selection in " sorting_kernels + 0 " kernels, not " SORTING_KERNELS)
  }
  if (has_failed) exit 1
  print "ok      NEON f and g in " kernels " kernels, NEON selection in " sorting_kernels ", no scalar fallback"
}
