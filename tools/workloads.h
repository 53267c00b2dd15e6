// The work that the tools time and count: frames of one code, and the slots of a stack.
//
// With R the rate of a code (payload and CRC bits over coded bits), its capacity is the Es/N0 at which
// a real Gaussian channel carries R bits a use: (4^R - 1) / 2.

#ifndef WORKLOADS_H
#define WORKLOADS_H

#include <stdbool.h>

#include "receiver.h"

typedef struct {
  uint32_t channel;
  uint32_t mother_crc_bits;  // If not 0, a mother code in place of a channel.
  uint32_t payload_bits, coded_bits;
} code_size;

#define MOTHER(n, k, crc_bits) {0, crc_bits, (k) - (crc_bits), n}
#define CHANNEL(channel, a, g) {NRPOLAR_CHANNEL_##channel, 0, a, g}

// A code, and an Es/N0 at which list size 8 loses about one frame in a hundred, or a little less.
typedef struct {
  const char *name;
  code_size size;
  float es_n0_db;
} operating_point;

enum { MOTHER_CODES = 5, CODES_IN_A_SET = 6 };

// W1 to W5, on which other decoders are timed.
extern const operating_point mother_codes[MOTHER_CODES];
// The kernel was tuned on the first set. The second shows whether a gain holds elsewhere.
extern const code_size usual_codes[CODES_IN_A_SET], other_codes[CODES_IN_A_SET];

// The frames of these conditions are true LLRs, in quarters of a nat and clipped at 127.
typedef enum {
  FADING,     // Four Rayleigh blocks a frame, 9 dB above capacity. About 1% are lost.
  STRONG,     // White noise, 9 dB above capacity.
  THRESHOLD,  // White noise, 2.2 dB above capacity.
  NOISE,      // No signal, in a receiver that expects an Es/N0 of 0 dB.
} condition;

// Distinct frames, since a branch predictor would learn a few repeated ones, and the calls that decode
// them. Call workload_begin once for each receiver, and then run_calls.
typedef struct workload workload;
struct workload {
  char name[32];
  size_t call_count;
  size_t frames_a_call;  // A time is divided by this. It is 1 where the call is a whole slot.
  void (*call)(workload *work, receiver *thread, size_t index);

  size_t frame_count;
  code_size *sizes;
  int8_t **llrs;
  uint8_t **sent, **decoded;  // `sent` is NULL for noise.
  nrpolar_result *results;

  // Only a handset's slots have these. Each of their frames is a candidate.
  nrpolar_pdcch_candidate *candidates;
  nrpolar_pdcch_hit *hits;
};

workload workload_of_code(code_size size, condition air, size_t frames);
// White noise, with the LLRs scaled to an RMS of 32. An Es/N0 of -INFINITY gives noise alone.
workload workload_at_point(operating_point point, size_t frames);
// Makes either of those call for batches, and leaves out the frames that do not fill one.
void workload_set_batch(workload *work, size_t frames_a_call);

// UCIs in fading, each of a size drawn anew. A call finds or builds the code in the cache, and decodes
// with a result and a limit on false alarms.
workload workload_base_station(size_t frames);
// A call asks the cache for the code of one of those UCIs, which it nearly always has to build.
workload workload_building_codes(size_t codes);
// A call is the blind search of one slot of noise, for 1 to MAX_USERS users. A build without
// nrpolar_pdcch_search_i8 decodes batches instead, and does not descramble.
workload workload_handset(size_t users, size_t least_frames);

enum { MAX_USERS = 12 };

void workload_begin(const workload *work, receiver *thread);
// Makes the calls from `first` up to `end`.
void run_calls(workload *work, receiver *thread, size_t first, size_t end);
// Counts the messages that a pass lost or changed, or found in noise, and forgets its verdicts.
size_t workload_take_errors(workload *work);
void workload_free(workload *work);

#endif
