// What a fault inside the library does: it gives a status, or without an operating system it calls
// nrpolar_fatal. The status needs a working unwinder, which differs from target to target.

#include <stdio.h>
#include <stdlib.h>

#include "harness.h"

static bool is_fatal_expected;

void nrpolar_fatal(void) {
  if (is_fatal_expected) exit(EXIT_SUCCESS);
  fail(__FILE__, __LINE__, "the library called nrpolar_fatal");
}

TEST(an_internal_fault_is_reported) {
#ifdef FREESTANDING
  is_fatal_expected = true;
#endif
  // No correct call can cause a fault. A wiped cache has no slots, so a look-up fails a bounds check.
  static uint64_t memory[NRPOLAR_CODE_SIZE_MAX / 8];
  nrpolar_cache *cache;
  const nrpolar_code *code;
  CHECK_OK(nrpolar_cache_init(memory, sizeof memory, 1, &cache));
  memset(memory, 0, sizeof memory);
  // Rust describes the fault on standard error.
  CHECK(freopen("/dev/null", "w", stderr) != NULL);
  CHECK_ERROR(nrpolar_cache_get(cache, NRPOLAR_CHANNEL_BCH, 32, 864, &code), INTERNAL);
  CHECK(!is_fatal_expected);
}
