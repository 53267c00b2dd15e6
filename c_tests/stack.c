// The header's bound on the stack. It is measured by painting the stack below the caller, and
// finding the lowest word that a call changed.

#define _DEFAULT_SOURCE

#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "support.h"
#include "tour.h"

enum { STATED_BOUND = 24 * 1024, PAINTED_WORDS = 2 * STATED_BOUND / 8, SMALL_STACK = 64 * 1024 };

#define PAINT UINT64_C(0xC5A7D1E5C5A7D1E5)

static uintptr_t painted_bottom, caller_stack_pointer;
static size_t deepest;
static const char *deepest_call;

__attribute__((noinline)) static void paint(void) {
  volatile uint64_t words[PAINTED_WORDS];
  for (size_t index = 0; index < PAINTED_WORDS; index++) words[index] = PAINT;
  painted_bottom = (uintptr_t)words;
  caller_stack_pointer = (uintptr_t)__builtin_dwarf_cfa();
}

__attribute__((noinline)) static void measure(const char *call) {
  const volatile uint64_t *word = (const volatile uint64_t *)painted_bottom;
  while (*word == PAINT) word++;
  size_t depth = caller_stack_pointer - (uintptr_t)word;
  if (depth > STATED_BOUND) fail(__FILE__, __LINE__, "%zu bytes of stack in %s", depth, call);
  if (depth > deepest) deepest = depth, deepest_call = call;
}

__attribute__((noinline)) static void use_10000_bytes(void) {
  volatile uint8_t bytes[10000];
  for (size_t index = 0; index < sizeof bytes; index++) bytes[index] = 0;
}

TEST(stack_painting_measures_a_known_depth) {
  paint();
  use_10000_bytes();
  measure("use_10000_bytes()");
  CHECK(deepest >= 10000 && deepest <= 10200);
}

KERNEL_TEST(no_call_takes_more_stack_than_the_header_says) {
  tour_library(on->backend, on->precision, (observer){paint, measure});
  if (on->precision == NRPOLAR_PRECISION_I16) {
    printf("        at most %zu bytes, in %.*s\n", deepest, (int)strcspn(deepest_call, "("),
           deepest_call);
  }
}

static void *decode_the_largest_code(void *argument) {
  static frame sent;
  const kernel *on = argument;
  nrpolar_code *code = new_code((code_size)UCI(1706, 16384));
  nrpolar_options options = options_on(on);
  options.list_size = 32;
  make_frame(&sent, code, -6, 1);
  check_decodes(on->decoder, code, &options, &sent);
  nrpolar_code_free(code);
  return NULL;
}

KERNEL_TEST(the_largest_code_decodes_on_a_small_stack) {
  // Where threads have a larger least stack, as on AArch64, the painting above is the stricter test.
  long least = sysconf(_SC_THREAD_STACK_MIN);
  pthread_attr_t attributes;
  pthread_t thread;
  CHECK(pthread_attr_init(&attributes) == 0);
  CHECK(pthread_attr_setstacksize(&attributes, least > SMALL_STACK ? least : SMALL_STACK) == 0);
  CHECK(pthread_create(&thread, &attributes, decode_the_largest_code, (void *)on) == 0);
  CHECK(pthread_join(thread, NULL) == 0);
  pthread_attr_destroy(&attributes);
}
