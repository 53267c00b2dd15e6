# Reads `objdump -d -C --no-show-raw-insn` of the AArch64 library, and fails unless the kernels are NEON.
#
# Each form of the kernel is found by its name in a profile, together with its steps.

BEGIN {
  FS = "\t"
  split("List1 List8 List16 List32 List8Batch", NARROW, " ")
  split("List8I16 List16I16 List32I16", WIDE, " ")
  split("smin smax sqadd sqsub", F_AND_G, " ")
  SCALAR_WRITES = 16  # A form's bookkeeping. Any scalar pass over lanes adds eight for each copy.
}

function complain(problem) {
  print "FAILED  " problem
  has_failed = 1
}

function check(form, lanes,    at) {
  forms++
  for (at in F_AND_G) {
    if (!seen[form, F_AND_G[at] lanes]) complain(form ": no " F_AND_G[at] lanes)
  }
  if (scalar_writes[form] > SCALAR_WRITES) {
    complain(form ": " scalar_writes[form] " writes of a single lane")
  }
}

/^[0-9a-f]+ <.*>:$/ {
  form = ""
  if (match($0, /::[A-Za-z0-9]+ as nrpolar::simd::routine::Routine>/)) {
    form = substr($0, RSTART + 2)
    sub(/ .*/, "", form)
  }
  if ($0 ~ /look_up_by_bytes/) complain("a scalar fallback is linked in: " $0)
}

# Counts each instruction under its mnemonic and its result's arrangement, as in "smin.8h".
match($3, /^v[0-9]+\.[0-9]+[bhsd]/) {
  seen[form, $2 substr($3, index($3, "."), RLENGTH - index($3, ".") + 1)]++
}

$2 ~ /^stu?r[bh]$/ || $3 ~ /^(v[0-9]+\.[bh]|[{]v[0-9]+\.[bh][}])\[/ { scalar_writes[form]++ }

END {
  for (at in NARROW) check(NARROW[at], ".16b")
  for (at in WIDE) check(WIDE[at], ".8h")
  if (!seen["List8", "umin.8h"] || !seen["Selection", "umin.8h"]) complain("no NEON selection")
  if (has_failed) exit 1
  print "ok      NEON f and g in " forms " forms, NEON selection, no scalar fallback"
}
