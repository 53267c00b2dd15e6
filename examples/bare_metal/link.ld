/* The virt board's RAM starts at 0x40000000, where qemu puts its device tree. */
ENTRY(start)

SECTIONS {
  . = 0x40200000;
  .text : { KEEP(*(.text.start)) *(.text .text.*) }
  .rodata : { *(.rodata .rodata.*) }
  .data ALIGN(64K) : { *(.data .data.*) }
  .bss ALIGN(64K) : {
    bss_start = .;
    *(.bss .bss.* COMMON)
    . = ALIGN(16);
    bss_end = .;
    /* A call into the library takes at most 24 KiB. */
    . += 32K;
    stack_top = .;
  }
}
