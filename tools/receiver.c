#include "receiver.h"

#include <stdlib.h>

#include "simulation.h"

enum { CACHED_CODES = 32, CACHE_BYTES = CACHED_CODES * NRPOLAR_CODE_SIZE_MAX };

library linked_library(void) {
#define LINK(name) .name = nrpolar_##name,
  return (library){RELEASED_FUNCTIONS(LINK) LINK(pdcch_search_i8)};
}

receiver receiver_new(library calls, uint32_t backend, const nrpolar_options *options) {
  receiver thread = {
      .calls = calls,
      .options = *options,
      .decoder_memory = must_allocate(NRPOLAR_DECODER_SIZE_MAX, 1),
      .cache_memory = must_allocate(CACHE_BYTES, 1),
      .code_memory = must_allocate(NRPOLAR_CODE_SIZE_MAX, 1),
  };
  thread.options.rnti = SIMULATED_RNTI;
  must(calls.decoder_init(thread.decoder_memory, NRPOLAR_DECODER_SIZE_MAX, options->list_size, backend,
                          &thread.decoder));
  must(calls.cache_init(thread.cache_memory, CACHE_BYTES, CACHED_CODES, &thread.cache));
  return thread;
}

void receiver_free(receiver *thread) {
  free(thread->decoder_memory);
  free(thread->cache_memory);
  free(thread->code_memory);
}
