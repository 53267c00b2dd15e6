// What the tools time and count: which call, on which code, with which frames and options.

#ifndef WORKLOADS_H
#define WORKLOADS_H

#include <stdbool.h>

#include "nrpolar.h"

typedef struct {
  uint32_t channel;
  uint32_t mother_crc_bits;  // If not 0, a mother code in place of a channel.
  uint32_t payload_bits, coded_bits;
} code_size;

#define CHANNEL(channel, a, g) {NRPOLAR_CHANNEL_##channel, 0, a, g}

typedef enum {
  DECODE,    // One frame with no result, or a batch of `together` frames.
  REPORT,    // One frame with its result.
  LIST,      // One frame's whole list.
  ENCODE,    // One payload.
  COMBINE,   // `together` bursts of the BCH.
  STATION,   // A UCI of a size drawn anew, with its code from the cache and a limit on false alarms.
  BUILD,     // Asking the cache for the code of such a UCI, which it nearly always has to build.
  SEARCH,    // The blind search of a slot, for `together` users.
} call_kind;

// With R the rate of a code (payload and CRC bits over coded bits), its capacity is the Es/N0 at which
// a real Gaussian channel carries R bits a use: (4^R - 1) / 2. The first four give true LLRs.
typedef enum {
  FADING,     // Four Rayleigh blocks a frame, 9 dB above capacity. About 1% are lost.
  STRONG,     // White noise, 9 dB above capacity.
  THRESHOLD,  // White noise, 2.2 dB above capacity.
  NOISE,      // No signal, in a receiver that expects an Es/N0 of 0 dB.
  UNEVEN,     // Every other frame is strong. In the rest, each quarter has an SNR and a gain at random.
  WHITE,      // White noise at es_n0_db, with the LLRs at an RMS of 32 steps of int8_t.
} condition;

typedef enum { INT8, INT16, FLOAT32 } llr_type;

typedef struct {
  call_kind call;
  code_size size;
  condition air;
  float es_n0_db;
  llr_type type;
  size_t together;
  bool is_worst_spacing;   // The bursts are not every 20 ms, but so spaced as to need all 512 guesses.
  size_t other_megabytes;  // This much other data is written before each call.
  uint32_t known_bits;     // This many of the payload's first bits are zeros, and the receiver knows it.
  uint32_t backend, list_size, strategy, precision, flags;
  float max_false_alarm;
} workload;

enum { SIMULATED_RNTI = 0x4601, CELL_ID = 500, MAX_BLOCKS = 8, MAX_BURSTS = 16 };

#endif
