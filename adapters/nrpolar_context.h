// What the adapters share: one thread's decoder, cache and options.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NRPOLAR_CONTEXT_H
#define NRPOLAR_CONTEXT_H

#include <nrpolar.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/syscall.h>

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
  // The list size for BCH and UCI, where a message is usually there and a long list is seldom paid for. It
  // applies only while options.list_size is the default, 8. Set it to 0 to have 8 for those channels too.
  uint32_t bch_uci_list_size;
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

// Makes a context with room for so many codes. Its options are the defaults, with these flags and
// NRPOLAR_FLAG_STRICT_RNTI, since a list would otherwise take a neighbour's DCI far more often than a stack.
// BCH and UCI get list size 32. Decoding with it allocates nothing. After an error, *out is NULL.
static inline nrpolar_status nrpolar_context_new(size_t codes, uint32_t flags, nrpolar_context **out) {
  if (!out) return NRPOLAR_ERROR_NULL_POINTER;
  nrpolar_context *context = *out = (nrpolar_context *)calloc(1, sizeof *context);
  if (!context) return NRPOLAR_ERROR_OUT_OF_MEMORY;
  nrpolar_options_default(&context->options);
  context->options.flags = flags | NRPOLAR_FLAG_STRICT_RNTI;
  context->bch_uci_list_size = 32;
  nrpolar_status status = nrpolar_cache_new(codes, &context->cache);
  if (status == NRPOLAR_OK) status = nrpolar_decoder_new(32, NRPOLAR_BACKEND_AUTO, &context->decoder);
  if (status != NRPOLAR_OK) {
    nrpolar_context_free(context);
    *out = NULL;
  }
  return status;
}

// The rest serves the adapters, and is not part of the interface.

// The list size of nrpolar_options_default.
enum { NRPOLAR_CONTEXT_DEFAULT_LIST_SIZE = 8 };

// The stacks' own decoders try the CRC once, so noise passes once in 2^(CRC bits). This is half of that
// rate, because noise can pass somewhat more often than max_false_alarm says.
static inline float nrpolar_context_max_false_alarm(uint32_t crc_bits) {
  return 0.5f / (float)(UINT32_C(1) << crc_bits);
}

// Keeps a list from passing more noise than the stack's own decoder.
static inline void nrpolar_context_limit_false_alarms(const nrpolar_code_info *info, nrpolar_options *options) {
  // With so few bits to spare, a limit would refuse clean frames, and a list has next to nothing to find.
  if (info->block_coded_bits < info->block_bits + 8) {
    options->list_size = 1;
    return;
  }
  options->max_false_alarm = nrpolar_context_max_false_alarm(info->blocks * info->crc_bits);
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
  if ((channel == NRPOLAR_CHANNEL_BCH || channel == NRPOLAR_CHANNEL_UCI) && context->bch_uci_list_size != 0 &&
      options->list_size == NRPOLAR_CONTEXT_DEFAULT_LIST_SIZE)
    options->list_size = context->bch_uci_list_size;
  if (options->max_false_alarm != 0) return NRPOLAR_OK;
  nrpolar_code_info info;
  status = nrpolar_code_get_info(*code, &info);
  if (status == NRPOLAR_OK) nrpolar_context_limit_false_alarms(&info, options);
  return status;
}

enum { NRPOLAR_CONTEXT_SRSRAN4G, NRPOLAR_CONTEXT_OAI, NRPOLAR_CONTEXT_STACKS };

// These are weak, so that all of a program's source files share one copy, and hence one context a thread.
__attribute__((weak)) __thread nrpolar_context *nrpolar_context_thread_slots[NRPOLAR_CONTEXT_STACKS];
__attribute__((weak)) pthread_once_t nrpolar_context_key_once = PTHREAD_ONCE_INIT;
__attribute__((weak)) pthread_key_t nrpolar_context_key;
__attribute__((weak)) int nrpolar_context_has_key;

// Two functions of the C library, under names of our own, since its headers declare the first never and the
// second only on request. glibc runs the destructors of C++'s thread_local objects through the first.
extern int nrpolar_context_at_thread_exit(void (*)(void *), void *, void *) __asm__("__cxa_thread_atexit_impl")
    __attribute__((weak, visibility("default")));
extern long nrpolar_context_syscall(long, ...) __asm__("syscall") __attribute__((visibility("default")));

static inline void nrpolar_context_end_thread(void *slots) {
  // The main thread gets here from exit(), and its contexts must outlive the handlers that run next.
  if (nrpolar_context_syscall(SYS_gettid) == nrpolar_context_syscall(SYS_getpid)) return;
  for (int stack = 0; stack < NRPOLAR_CONTEXT_STACKS; stack++) {
    nrpolar_context_free(((nrpolar_context **)slots)[stack]);
    ((nrpolar_context **)slots)[stack] = NULL;
  }
}

static inline void nrpolar_context_make_key(void) {
  nrpolar_context_has_key = pthread_key_create(&nrpolar_context_key, nrpolar_context_end_thread) == 0;
}

// Has the calling thread's end free its contexts. Returns 0 if that cannot be arranged.
static inline int nrpolar_context_free_at_thread_end(void) {
  // glibc keeps the plug-in that holds this address loaded until the destructor has run, and needs no key.
  static char in_this_module;
  void *slots = nrpolar_context_thread_slots;
  if (nrpolar_context_at_thread_exit)
    return nrpolar_context_at_thread_exit(nrpolar_context_end_thread, slots, &in_this_module) == 0;
  // A key is safe with musl and in a static program, since neither ever unloads this code.
  return pthread_once(&nrpolar_context_key_once, nrpolar_context_make_key) == 0 && nrpolar_context_has_key &&
         pthread_setspecific(nrpolar_context_key, slots) == 0;
}

static inline nrpolar_context *nrpolar_context_of_thread(int stack,
                                                         nrpolar_status (*make)(size_t, nrpolar_context **)) {
  nrpolar_context **slot = &nrpolar_context_thread_slots[stack];
  if (*slot || make(NRPOLAR_THREAD_CODES, slot) != NRPOLAR_OK) return *slot;
  if (nrpolar_context_free_at_thread_end()) return *slot;
  nrpolar_context_free(*slot);
  return *slot = NULL;
}

#endif  // NRPOLAR_CONTEXT_H
