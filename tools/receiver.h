// One thread of a stack: its handles, and the calls that it makes on a workload's frames.

#ifndef RECEIVER_H
#define RECEIVER_H

#include "frames.h"

typedef struct receiver receiver;
struct receiver {
  // These are pointers, so that one process can hold receivers of two builds of the library.
  void (*call)(receiver *thread, size_t index);
  // Counts the messages that a pass lost or changed, or found in noise, and forgets its verdicts.
  size_t (*take_errors)(receiver *thread);
  void (*release)(receiver *thread);
  const frames *set;

  nrpolar_decoder *decoder;
  nrpolar_code *code;
  nrpolar_cache *cache;
  nrpolar_options options;
  size_t llr_len, payload_len;
  uint8_t **decoded;        // These two have an entry for each frame, and then a list's worth more.
  nrpolar_result *results;
  uint8_t *coded;
  nrpolar_pdcch_candidate *candidates;
  nrpolar_pdcch_hit *hits;
  void *allocations[16];
  size_t allocation_count;
};

receiver *receiver_new(const frames *set);

// Makes the calls from `first` up to `end`.
static inline void run_calls(receiver *thread, size_t first, size_t end) {
  for (size_t index = first; index < end; index++) thread->call(thread, index);
}

#endif
