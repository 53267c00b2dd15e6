// What nrpolar_srsran.h and nrpolar_oai.h share: one thread's decoder, cache and options.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NRPOLAR_CONTEXT_H
#define NRPOLAR_CONTEXT_H

#include <nrpolar.h>
#include <pthread.h>
#include <stdlib.h>

// The codes that a thread's own context holds: a UE watches at most four DCI sizes at five aggregation
// levels, and the BCH.
#define NRPOLAR_THREAD_CODES 32

// For one thread at a time.
typedef struct nrpolar_context {
  nrpolar_decoder *decoder;
  nrpolar_cache *cache;
  // The adapter's choices for its stack. Change them between calls as you like: any list size fits.
  // While max_false_alarm is 0, noise passes no more often than in a decoder without a list; 1 lifts that.
  nrpolar_options options;
  // Added to options.flags for BCH and DCI, since a stack may equalise its downlink in another way.
  uint32_t downlink_flags;
  // Of the last call that gave a verdict.
  nrpolar_result result;
} nrpolar_context;

// Does nothing for NULL.
static inline void nrpolar_context_free(nrpolar_context *context) {
  if (!context) return;
  nrpolar_cache_free(context->cache);
  nrpolar_decoder_free(context->decoder);
  free(context);
}

// Makes a context with room for so many codes, and the default options but for their flags. Decoding
// with it allocates nothing. After an error, *out is NULL.
static inline nrpolar_status nrpolar_context_new(size_t codes, uint32_t flags, nrpolar_context **out) {
  if (!out) return NRPOLAR_ERROR_NULL_POINTER;
  nrpolar_context *context = *out = (nrpolar_context *)calloc(1, sizeof *context);
  if (!context) return NRPOLAR_ERROR_OUT_OF_MEMORY;
  nrpolar_options_default(&context->options);
  context->options.flags = flags;
  nrpolar_status status = nrpolar_cache_new(codes, &context->cache);
  if (status == NRPOLAR_OK) status = nrpolar_decoder_new(32, NRPOLAR_BACKEND_AUTO, &context->decoder);
  if (status != NRPOLAR_OK) {
    nrpolar_context_free(context);
    *out = NULL;
  }
  return status;
}

// The rest serves the two adapters, and is not part of the interface.

// Both stacks' own decoders try the CRC once, so noise passes once in 2^(CRC bits). This keeps a list
// from passing more.
static inline void nrpolar_context_limit_false_alarms(const nrpolar_code_info *info, nrpolar_options *options) {
  // With so few bits to spare, a limit would refuse clean frames, and a list has next to nothing to find.
  if (info->block_coded_bits < info->block_bits + 8) {
    options->list_size = 1;
    return;
  }
  // Half, because noise can pass somewhat more often than the limit says.
  options->max_false_alarm = 0.5f / (float)(UINT32_C(1) << info->blocks * info->crc_bits);
}

// Looks up the code, and writes the options for one call with it.
static inline nrpolar_status nrpolar_context_prepare(nrpolar_context *context, uint32_t channel,
                                                     uint32_t payload_bits, uint32_t coded_bits,
                                                     const nrpolar_code **code, nrpolar_options *options) {
  if (!context) return NRPOLAR_ERROR_NULL_POINTER;
  nrpolar_status status = nrpolar_cache_get(context->cache, channel, payload_bits, coded_bits, code);
  if (status != NRPOLAR_OK) return status;
  *options = context->options;
  if (channel == NRPOLAR_CHANNEL_BCH || channel == NRPOLAR_CHANNEL_DCI)
    options->flags |= context->downlink_flags;
  if (options->max_false_alarm != 0) return NRPOLAR_OK;
  nrpolar_code_info info;
  status = nrpolar_code_get_info(*code, &info);
  if (status == NRPOLAR_OK) nrpolar_context_limit_false_alarms(&info, options);
  return status;
}

enum { NRPOLAR_CONTEXT_SRSRAN4G, NRPOLAR_CONTEXT_OAI, NRPOLAR_CONTEXT_STACKS };

// Weak, so that all of a program's source files share one copy, and hence one context a thread.
__attribute__((weak)) pthread_once_t nrpolar_context_once = PTHREAD_ONCE_INIT;
__attribute__((weak)) pthread_key_t nrpolar_context_keys[NRPOLAR_CONTEXT_STACKS];
__attribute__((weak)) int nrpolar_context_key_count;

static inline void nrpolar_context_end_thread(void *context) {
  nrpolar_context_free((nrpolar_context *)context);
}

static inline void nrpolar_context_make_keys(void) {
  while (nrpolar_context_key_count < NRPOLAR_CONTEXT_STACKS &&
         pthread_key_create(&nrpolar_context_keys[nrpolar_context_key_count], nrpolar_context_end_thread) == 0)
    nrpolar_context_key_count++;
}

static inline nrpolar_context *nrpolar_context_of_thread(int stack,
                                                         nrpolar_status (*make)(size_t, nrpolar_context **)) {
  if (pthread_once(&nrpolar_context_once, nrpolar_context_make_keys) != 0) return NULL;
  if (stack >= nrpolar_context_key_count) return NULL;
  nrpolar_context *context = (nrpolar_context *)pthread_getspecific(nrpolar_context_keys[stack]);
  if (context || make(NRPOLAR_THREAD_CODES, &context) != NRPOLAR_OK) return context;
  if (pthread_setspecific(nrpolar_context_keys[stack], context) == 0) return context;
  nrpolar_context_free(context);
  return NULL;
}

#endif  // NRPOLAR_CONTEXT_H
