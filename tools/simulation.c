#define _POSIX_C_SOURCE 200809L

#include "simulation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "random.h"

frames frames_new(const nrpolar_code *code, size_t count, float es_n0_db) {
  nrpolar_code_info info;
  must(nrpolar_code_get_info(code, &info));
  size_t payload_len = packed_bytes(info.payload_bits), coded_len = packed_bytes(info.coded_bits);
  frames set = {
      .llr_len = info.coded_bits,
      .payload_len = payload_len,
      .is_noise = isinf(es_n0_db),
      .llrs = must_allocate(count, info.coded_bits),
      .sent = must_allocate(count, payload_len),
      .decoded = must_allocate(count, payload_len),
  };
  uint8_t *coded = must_allocate(coded_len, 1);
  uint64_t random = 1;
  for (size_t index = 0; index < count; index++) {
    uint8_t *payload = set.sent + index * payload_len;
    random_payload(&random, payload, info.payload_bits);
    must(nrpolar_encode(code, SIMULATED_RNTI, 0, payload, payload_len, coded, coded_len));
    send_through_noise(&random, coded, set.llr_len, es_n0_db, set.llrs + index * set.llr_len);
  }
  free(coded);
  // Maps the pages now, and not while a decode is being timed.
  memset(set.decoded, 0xFF, count * payload_len);
  return set;
}

void frames_free(frames *set) {
  free(set->llrs);
  free(set->sent);
  free(set->decoded);
}

bool frame_is_wrong(const frames *set, size_t index, nrpolar_status status) {
  if (set->is_noise) return status == NRPOLAR_OK;
  const uint8_t *sent = set->sent + index * set->payload_len;
  return status != NRPOLAR_OK || memcmp(sent, frame_decoded(set, index), set->payload_len) != 0;
}

double clock_microseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

nrpolar_status must(nrpolar_status status) {
  if (status < 0) {
    fprintf(stderr, "error: %s\n", nrpolar_status_string(status));
    exit(EXIT_FAILURE);
  }
  return status;
}

void *must_allocate(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (memory == NULL) must(NRPOLAR_ERROR_OUT_OF_MEMORY);
  return memory;
}
