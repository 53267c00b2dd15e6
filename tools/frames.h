// A workload's frames. They are distinct, since a branch predictor would learn a few repeated ones.

#ifndef FRAMES_H
#define FRAMES_H

#include "workloads.h"

typedef struct {
  workload work;
  size_t count, in_a_call, calls;
  size_t payload_room;  // The bytes from one payload to the next.
  code_size *sizes;
  void **llrs;
  uint8_t *sent;  // Laid out as the workload's flags say.
  uint16_t frame_offsets[MAX_BURSTS];
} frames;

// The count is rounded up to fill the last call.
frames frames_new(const workload *work, size_t count);
void frames_free(frames *set);

// The code lies in `memory`, which has nrpolar_code_size() bytes.
nrpolar_status init_code(void *memory, code_size size, nrpolar_code **code);
uint32_t crc_bits(code_size size);

static inline size_t llr_bytes(llr_type type) { return (size_t)1 << type; }

static inline size_t bytes_for_bits(const workload *work, size_t bits) {
  return work->flags & NRPOLAR_FLAG_UNPACKED ? bits : (bits + 7) / 8;
}

#endif
