// From reset at EL1 to main, with the two things that the library needs: the FPU and the MMU.

  .section .text.start, "ax"
  .global start
start:
  ldr x0, =stack_top
  mov sp, x0
  adr x0, exceptions
  msr vbar_el1, x0

  // CPACR_EL1.FPEN lets floating-point and NEON instructions run.
  mov x0, #(3 << 20)
  msr cpacr_el1, x0

  // With the MMU off, all memory counts as device memory, where an unaligned load faults.
  mov x0, #0xFF00                 // Attribute 0 is device memory, and 1 is normal cached memory.
  msr mair_el1, x0
  ldr x0, =(1 << 23 | 0x35 << 8 | 32)  // One table, walked through the cache, for 32-bit addresses.
  msr tcr_el1, x0
  ldr x0, =page_table
  msr ttbr0_el1, x0
  tlbi vmalle1
  dsb sy
  isb
  mrs x0, sctlr_el1
  mov x1, #(1 << 12 | 1 << 2 | 1)      // Both caches and the MMU.
  orr x0, x0, x1
  bic x0, x0, #(1 << 1)                // No check of alignment.
  msr sctlr_el1, x0
  isb

  ldr x0, =bss_start
  ldr x1, =bss_end
1:
  stp xzr, xzr, [x0], #16
  cmp x0, x1
  b.lo 1b

  bl main

  .global power_off
power_off:
  ldr w0, =0x84000008             // PSCI's SYSTEM_OFF.
  hvc #0
  b power_off

  .balign 2048
exceptions:
  .rept 16
  .balign 128
  b board_fail
  .endr

  // Two blocks of 1 GiB, each at its own address.
  .section .rodata
  .balign 4096
page_table:
  .quad 0x00000000 | 3 << 53 | 0x401   // The devices: attribute 0, never executed.
  .quad 0x40000000 | 0x705             // The RAM: attribute 1, shared.
  .quad 0, 0

  .section .note.GNU-stack, "", %progbits
