// One thread of a stack: a build of the library, and the handles that the thread keeps. The calls go
// through pointers, so that one process can hold two builds.

#ifndef RECEIVER_H
#define RECEIVER_H

#include "nrpolar.h"

// The functions that every release has, without their prefix.
#define RELEASED_FUNCTIONS(each)                                                             \
  each(decoder_init) each(cache_init) each(cache_get) each(code_init) each(code_init_mother) \
  each(decode_i8) each(decode_batch_i8)

#define DECLARE_POINTER(name) __typeof__(nrpolar_##name) *name;

typedef struct {
  RELEASED_FUNCTIONS(DECLARE_POINTER)
  DECLARE_POINTER(pdcch_search_i8)  // NULL in a build from before the search.
} library;

typedef struct {
  library calls;
  nrpolar_decoder *decoder;
  nrpolar_cache *cache;
  nrpolar_options options;
  void *decoder_memory, *cache_memory, *code_memory;
  nrpolar_code *code;
} receiver;

// The build that this program is linked with.
library linked_library(void);

// The decoder is made for the options' list size, and the cache for 32 codes.
receiver receiver_new(library calls, uint32_t backend, const nrpolar_options *options);
void receiver_free(receiver *thread);

#endif
