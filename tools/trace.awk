# Reads what `qemu -d in_asm,exec,nochain` logs of tools/count.c. For each workload, it prints the
# instructions that counted_calls ran, one a line, and then an empty line.
#
# qemu lists a block's instructions when it translates the block, which is just before its first run.
# It logs each run as "Trace 0: <the translation's address> [...] <routine>".

# An address and the instruction's bytes come first. The bytes of a long x86 instruction take two lines.
/^0x/ && sub(/^[^ ]+ +([0-9a-f]+ )+ +/, "") { listed = listed $0 "\n" }

$1 == "Trace" {
  if (listed != "") block[$3] = listed
  listed = ""
  if ($NF == "counted_calls" && !has_ended) is_counting = 1
  if ($NF == "main") has_ended = 0
  if (is_counting) printf "%s", block[$3]
  if (is_counting && $NF == "end_of_counted_calls") {
    print ""
    is_counting = 0
    has_ended = 1
  }
}
