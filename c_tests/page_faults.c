// A real-time thread must not wait for a page. So a handle's memory is all mapped when the handle is
// made, and the first call cannot fault in it.

#define _DEFAULT_SOURCE

#include <sys/mman.h>
#include <unistd.h>

#include "harness.h"

static size_t unmapped_pages(const void *memory, size_t length) {
  uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE), start = (uintptr_t)memory;
  size_t unmapped = 0;
  for (uintptr_t address = start - start % page; address < start + length; address += page) {
    unsigned char state;
    CHECK(mincore((void *)address, page, &state) == 0);
    unmapped += !(state & 1);
  }
  return unmapped;
}

// Memory of which no page is mapped yet. That this is seen shows that the count works.
static void *untouched_memory(size_t length) {
  void *memory = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(memory != MAP_FAILED);
  // One write to a huge page would map it all. A kernel without huge pages refuses, which is harmless.
  madvise(memory, length, MADV_NOHUGEPAGE);
  CHECK(unmapped_pages(memory, length) >= length / (size_t)sysconf(_SC_PAGESIZE));
  return memory;
}

// No decoder is freed before the last is made, since malloc would hand out its mapped pages again.
TEST(a_new_decoder_has_no_page_left_to_fault_in) {
  nrpolar_decoder *allocated[6], *placed;
  for (uint32_t step = 0; step < COUNT(allocated); step++) {
    uint32_t list_size = 1u << step;
    set_case("list size %u", list_size);
    size_t length = nrpolar_decoder_size(list_size);
    void *memory = untouched_memory(length);
    CHECK_OK(nrpolar_decoder_init(memory, length, list_size, NRPOLAR_BACKEND_AUTO, &placed));
    CHECK_EQUAL(unmapped_pages(memory, length), 0);
    CHECK_OK(nrpolar_decoder_new(list_size, NRPOLAR_BACKEND_AUTO, &allocated[step]));
    CHECK_EQUAL(unmapped_pages(allocated[step], length), 0);
  }
  for (size_t step = 0; step < COUNT(allocated); step++) nrpolar_decoder_free(allocated[step]);
}

TEST(a_new_cache_has_no_page_left_to_fault_in) {
  enum { CODES = 32 };
  size_t length = nrpolar_cache_size(CODES);
  void *memory = untouched_memory(length);
  nrpolar_cache *cache;
  CHECK_OK(nrpolar_cache_init(memory, length, CODES, &cache));
  CHECK_EQUAL(unmapped_pages(memory, length), 0);
}
