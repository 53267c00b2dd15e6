// Seeded random bits and Gaussian noise, the same on every machine.

#ifndef RANDOM_H
#define RANDOM_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

// SplitMix64. Any state is a good seed.
static inline uint64_t random_next(uint64_t *state) {
  uint64_t mixed = *state += 0x9E3779B97F4A7C15u;
  mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9u;
  mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBu;
  return mixed ^ mixed >> 31;
}

// Uniform, above 0 and up to 1.
static inline float random_fraction(uint64_t *state) {
  return ((float)(random_next(state) >> 40) + 1) * 0x1p-24f;
}

// Mean 0 and variance 1, by Box and Muller.
static inline float random_gaussian(uint64_t *state) {
  uint64_t bits = random_next(state);
  float radius = sqrtf(-2 * logf(((float)(bits >> 32) + 1) * 0x1p-32f));
  return radius * cosf(6.2831853f * (float)(uint32_t)bits * 0x1p-32f);
}

static inline size_t packed_bytes(size_t bits) { return (bits + 7) / 8; }

// Packed, with the padding zero.
static inline void random_payload(uint64_t *state, uint8_t *payload, size_t bits) {
  for (size_t byte = 0; byte < packed_bytes(bits); byte++) {
    payload[byte] = (uint8_t)random_next(state);
  }
  if (bits % 8 != 0) payload[bits / 8] &= (uint8_t)(0xFF00 >> bits % 8);
}

static inline int packed_bit(const uint8_t *bytes, size_t index) {
  return bytes[index / 8] >> (7 - index % 8) & 1;
}

#endif
