// Threads that share a code and their input, each with a decoder and a cache of its own.

#define _POSIX_C_SOURCE 200809L

#include <pthread.h>

#include "slot.h"

enum { THREADS = 8, FRAMES = 64, ROUNDS = 4 };

static nrpolar_code *code;
static frame frames[FRAMES];
static broadcast cell;
static slot air;
static const dci sent = {2, 2, 39, TEST_RNTI, {0xC0, 0xFF, 0xEE, 0x12, 0x34}};
static pthread_barrier_t start;

typedef struct {
  const kernel *on;
  size_t first_frame;  // So that no two threads work on the same data at once.
  pthread_t thread;
  uint8_t payloads[ROUNDS][FRAMES][5];
  nrpolar_result results[ROUNDS][FRAMES];
  nrpolar_result combined, list[8];
  uint8_t paths[8][5];
  size_t path_count;
  nrpolar_pdcch_hit hits[MAX_CANDIDATES];
} worker;

static void decode_frames(worker *self) {
  nrpolar_decoder *decoder;
  CHECK_OK(nrpolar_decoder_new(8, self->on->backend, &decoder));
  nrpolar_options options = options_on(self->on);
  options.max_false_alarm = 1;

  const int8_t *bursts[] = {cell.bursts[0].llr, cell.bursts[1].llr, cell.bursts[2].llr};
  nrpolar_bch_payload fields;
  CHECK_OK(nrpolar_bch_combine_i8(decoder, &options, TEST_CELL, TEST_L_MAX, COUNT(bursts), bursts, BCH_LLRS,
                                  cell.frame_offsets, &fields, &self->combined));
  CHECK(contents_are_equal(&fields, &cell.first));
  uint8_t *paths[8];
  for (size_t index = 0; index < COUNT(paths); index++) paths[index] = self->paths[index];
  CHECK_OK(nrpolar_decode_list_i8(decoder, code, &options, frames[0].llr, frames[0].llr_len, paths, 5,
                                  self->list, &self->path_count));
  CHECK_EQUAL(search_slot(&air, LLR_I8, decoder, &options, self->hits), 1);
  check_hit(&air, self->hits, &sent);

  for (size_t step = 0; step < ROUNDS * FRAMES; step++) {
    size_t round = step / FRAMES, index = (self->first_frame + step) % FRAMES;
    CHECK(nrpolar_decode_i8(decoder, code, &options, frames[index].llr, frames[index].llr_len,
                            self->payloads[round][index], 5, &self->results[round][index]) >= 0);
  }
  nrpolar_decoder_free(decoder);
}

static void *decode_with_the_others(void *self) {
  pthread_barrier_wait(&start);
  decode_frames(self);
  return NULL;
}

// The serial run comes last, so that the threads make the first decodes of the process.
KERNEL_TEST(threads_get_the_results_of_a_serial_run) {
  static worker workers[THREADS], serial;
  code = new_code((code_size)DCI(39, 216));
  for (size_t index = 0; index < FRAMES; index++) make_frame(&frames[index], code, -6, index);
  make_broadcast(&cell, 6, -12, 1);
  make_slot(&air, 2, (const uint16_t[]){39, 40}, 2, 1);
  send_dci(&air, &sent, 30);

  CHECK(pthread_barrier_init(&start, NULL, THREADS) == 0);
  for (size_t index = 0; index < THREADS; index++) {
    workers[index] = (worker){.on = on, .first_frame = index * FRAMES / THREADS};
    CHECK(pthread_create(&workers[index].thread, NULL, decode_with_the_others, &workers[index]) == 0);
  }
  for (size_t index = 0; index < THREADS; index++) CHECK(pthread_join(workers[index].thread, NULL) == 0);
  pthread_barrier_destroy(&start);

  serial.on = on;
  decode_frames(&serial);
  size_t decoded = 0;
  for (size_t step = 0; step < ROUNDS * FRAMES; step++) {
    const nrpolar_result *expected = &serial.results[step / FRAMES][step % FRAMES];
    decoded += expected->status == NRPOLAR_OK;
    for (size_t index = 0; index < THREADS; index++) {
      CHECK(results_are_equal(&workers[index].results[step / FRAMES][step % FRAMES], expected));
    }
  }
  for (size_t index = 0; index < THREADS; index++) {
    CHECK_BYTES(workers[index].payloads, serial.payloads, sizeof serial.payloads);
    CHECK(results_are_equal(&workers[index].combined, &serial.combined));
    CHECK(hits_are_equal(workers[index].hits, serial.hits, 1));
    CHECK_EQUAL(workers[index].path_count, serial.path_count);
    CHECK_BYTES(workers[index].paths, serial.paths, serial.path_count * sizeof *serial.paths);
  }
  CHECK(decoded > 0 && decoded < ROUNDS * FRAMES);
  nrpolar_code_free(code);
}
