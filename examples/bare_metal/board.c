// qemu's `virt` board, and the five functions that the freestanding library needs of a system.
#include "board.h"

#include <nrpolar.h>

// In start.S.
_Noreturn void power_off(void);

void board_print(const char *text) {
  volatile uint32_t *const uart = (volatile uint32_t *)0x09000000;  // A PL011.
  enum { DATA = 0, FLAGS = 6, TRANSMIT_FIFO_IS_FULL = 1 << 5 };
  for (; *text != '\0'; text++) {
    while (uart[FLAGS] & TRANSMIT_FIFO_IS_FULL) continue;
    uart[DATA] = (uint8_t)*text;
  }
}

void board_fail(void) {
  board_print("stopped by a fault\n");
  power_off();
}

void nrpolar_fatal(void) {
  board_print("nrpolar: internal error\n");
  board_fail();
}

// A real system has faster ones in its C library.
void *memmove(void *to, const void *from, size_t length) {
  uint8_t *output = to;
  const uint8_t *input = from;
  if ((uintptr_t)to < (uintptr_t)from) {
    for (size_t i = 0; i < length; i++) output[i] = input[i];
  } else {
    while (length-- > 0) output[length] = input[length];
  }
  return to;
}

void *memcpy(void *to, const void *from, size_t length) { return memmove(to, from, length); }

void *memset(void *to, int value, size_t length) {
  for (size_t i = 0; i < length; i++) ((uint8_t *)to)[i] = (uint8_t)value;
  return to;
}

int memcmp(const void *first, const void *second, size_t length) {
  const uint8_t *a = first, *b = second;
  for (size_t i = 0; i < length; i++) {
    if (a[i] != b[i]) return a[i] - b[i];
  }
  return 0;
}
