// A thread's end frees its contexts. This asks the allocator, since a static program can have no sanitizer.
#include <malloc.h>
#include <nrpolar_oai.h>
#include <nrpolar_srsran.h>

#include "../expect.h"

static size_t allocated_bytes(void) {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

static void *use_two_contexts(void *bytes_in_use) {
  EXPECT(nrpolar_srsran4g_thread() && nrpolar_oai_thread());
  *(size_t *)bytes_in_use = allocated_bytes();
  return NULL;
}

int main(void) {
  const size_t before = allocated_bytes();
  size_t during;
  pthread_t thread;
  EXPECT(pthread_create(&thread, NULL, use_two_contexts, &during) == 0 && pthread_join(thread, NULL) == 0);
  // The C library keeps a little of its own for each thread.
  EXPECT(allocated_bytes() - before < (during - before) / 50);
  return EXIT_SUCCESS;
}
