// The little that the adapters' tests share.
#ifndef EXPECT_H
#define EXPECT_H

#include <nrpolar.h>
#include <stdio.h>
#include <stdlib.h>

#define EXPECT(condition)                                                      \
  do {                                                                         \
    if (!(condition)) {                                                        \
      fprintf(stderr, "%s:%d: expected %s\n", __FILE__, __LINE__, #condition); \
      exit(EXIT_FAILURE);                                                      \
    }                                                                          \
  } while (0)

enum { MAX_PAYLOAD_BITS = 1706, MAX_CODED_BITS = 16385, RNTI = 0x4601 };

// A message and its codeword, both one bit a byte.
typedef struct {
  nrpolar_code *code;
  size_t payload_bits, coded_bits;
  uint8_t payload[MAX_PAYLOAD_BITS], coded[MAX_CODED_BITS];
} frame;

static uint32_t uniform_state = 1;

// From -limit to limit, the same sequence on every run.
static inline int uniform(int limit) {
  uniform_state = uniform_state * 1664525u + 1013904223u;
  return (int)(uniform_state >> 16) % (2 * limit + 1) - limit;
}

// A random message. Each call overwrites the last one's frame.
static inline frame *random_frame(uint32_t channel, uint32_t payload_bits, uint32_t coded_bits) {
  static frame sent;
  nrpolar_code_free(sent.code);
  EXPECT(nrpolar_code_new(channel, payload_bits, coded_bits, &sent.code) == NRPOLAR_OK);
  sent.payload_bits = payload_bits;
  sent.coded_bits = coded_bits;
  for (size_t i = 0; i < payload_bits; i++) sent.payload[i] = uniform(1000) > 0;
  EXPECT(nrpolar_encode(sent.code, RNTI, NRPOLAR_FLAG_UNPACKED, sent.payload, payload_bits, sent.coded, coded_bits) ==
         NRPOLAR_OK);
  return &sent;
}

#endif
