// What the receiver needs of its board. On an operating system, the console stands in for the UART.
#ifndef BOARD_H
#define BOARD_H

#if __STDC_HOSTED__
#include <stdio.h>
#include <stdlib.h>
static inline void board_print(const char *text) { fputs(text, stdout); }
static inline _Noreturn void board_fail(void) { exit(EXIT_FAILURE); }
#else
void board_print(const char *text);
_Noreturn void board_fail(void);
#endif

#endif
