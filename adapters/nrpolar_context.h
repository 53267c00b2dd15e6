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
  // Change them between calls as you like: any list size fits.
  nrpolar_options options;
  // Of the last call that gave a verdict.
  nrpolar_result result;
} nrpolar_context;

// Does nothing for NULL.
static inline void nrpolar_context_free(nrpolar_context *context) { free(context); }

// Makes a context with room for so many codes. Its options are the library's defaults, with these flags.
// Decoding with it allocates nothing. After an error, *out is NULL.
static inline nrpolar_status nrpolar_context_new(size_t codes, uint32_t flags, nrpolar_context **out) {
  if (!out) return NRPOLAR_ERROR_NULL_POINTER;
  *out = NULL;
  // One allocation puts the cache's index next to the context, so that a rare call has fewer pages to fetch.
  const size_t spare = NRPOLAR_MEMORY_ALIGNMENT - 1;
  const size_t cache_bytes = (nrpolar_cache_size(codes) + spare) & ~spare, decoder_bytes = nrpolar_decoder_size(32);
  nrpolar_context *context = (nrpolar_context *)calloc(1, sizeof *context + cache_bytes + decoder_bytes);
  if (!context) return NRPOLAR_ERROR_OUT_OF_MEMORY;
  nrpolar_options_default(&context->options);
  context->options.flags = flags;
  char *room = (char *)(context + 1);
  nrpolar_status status = nrpolar_cache_init(room, cache_bytes, codes, &context->cache);
  if (status == NRPOLAR_OK)
    status = nrpolar_decoder_init(room + cache_bytes, decoder_bytes, 32, NRPOLAR_BACKEND_AUTO, &context->decoder);
  if (status == NRPOLAR_OK) *out = context;
  else free(context);
  return status;
}

// The rest serves the adapters, and is not part of the interface.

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

static inline nrpolar_context *nrpolar_context_of_thread(int stack, uint32_t flags) {
  nrpolar_context **slot = &nrpolar_context_thread_slots[stack];
  if (__builtin_expect(*slot != NULL, 1)) return *slot;
  if (nrpolar_context_new(NRPOLAR_THREAD_CODES, flags, slot) != NRPOLAR_OK) return NULL;
  if (nrpolar_context_free_at_thread_end()) return *slot;
  nrpolar_context_free(*slot);
  return *slot = NULL;
}

#endif  // NRPOLAR_CONTEXT_H
