// Replaces malloc and its kin for the whole process, to count their calls and to make them fail.

#include <errno.h>
#include <stdlib.h>

#include "tour.h"

static _Thread_local size_t allocations;
static _Thread_local bool is_out_of_memory;

#if defined(__GLIBC__) && !UNDER_ADDRESS_SANITIZER

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static bool is_granted(void) {
  allocations++;
  return !is_out_of_memory;
}

void *malloc(size_t size) { return is_granted() ? __libc_malloc(size) : NULL; }
void *calloc(size_t count, size_t size) { return is_granted() ? __libc_calloc(count, size) : NULL; }
void *realloc(void *old, size_t size) { return is_granted() ? __libc_realloc(old, size) : NULL; }

void *aligned_alloc(size_t alignment, size_t size) {
  return is_granted() ? __libc_memalign(alignment, size) : NULL;
}

int posix_memalign(void **out, size_t alignment, size_t size) {
  *out = aligned_alloc(alignment, size);
  return *out == NULL ? ENOMEM : 0;
}

static void need_own_malloc(void) {}
#else
static void need_own_malloc(void) { skip("malloc cannot be replaced in this build"); }
#endif

static void reset_count(void) { allocations = 0; }

// That the _new functions are seen to allocate shows that the count works.
static void check_count(const char *call) {
  if ((allocations > 0) != (strstr(call, "_new") != NULL)) {
    fail(__FILE__, __LINE__, "%zu allocations in %s", allocations, call);
  }
}

KERNEL_TEST(only_the_new_functions_allocate) {
  need_own_malloc();
  tour_library(on->backend, on->precision, (observer){reset_count, check_count});
}

TEST(the_first_calls_of_a_process_do_not_allocate) {
  need_own_malloc();
  tour_library(NRPOLAR_BACKEND_AUTO, NRPOLAR_PRECISION_AUTO, (observer){reset_count, check_count});
}

KERNEL_TEST(a_failed_malloc_is_an_error) {
  need_own_malloc();
  uint64_t anything;
  nrpolar_code *code = (void *)&anything, *mother = code, *custom = code;
  nrpolar_decoder *decoder = (void *)&anything;
  nrpolar_cache *cache = (void *)&anything;
  is_out_of_memory = true;
  nrpolar_status statuses[] = {
      nrpolar_code_new(NRPOLAR_CHANNEL_BCH, 32, 864, &code),
      nrpolar_code_new_mother(128, 40, 24, &mother),
      nrpolar_code_new_custom(32, (const uint8_t[32]){1}, 0, &custom),
      nrpolar_decoder_new(8, on->backend, &decoder),
      nrpolar_cache_new(4, &cache),
  };
  is_out_of_memory = false;
  for (size_t index = 0; index < COUNT(statuses); index++) CHECK_ERROR(statuses[index], OUT_OF_MEMORY);
  CHECK(code == NULL && mother == NULL && custom == NULL && decoder == NULL && cache == NULL);
}
