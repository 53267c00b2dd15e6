#include "workloads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "random.h"
#include "simulation.h"

const operating_point mother_codes[MOTHER_CODES] = {
    {"W1 (512,56)", MOTHER(512, 56, 24), -8.5f},
    {"W2 (512,164)", MOTHER(512, 164, 24), -3.5f},
    {"W3 (256,152)", MOTHER(256, 152, 24), 0.0f},
    {"W4 (128,64)", MOTHER(128, 64, 24), -0.5f},
    {"W5 (1024,523)", MOTHER(1024, 523, 11), -1.25f},
};

const code_size usual_codes[CODES_IN_A_SET] = {
    CHANNEL(DCI, 39, 108), CHANNEL(DCI, 39, 216),  CHANNEL(DCI, 39, 432),
    CHANNEL(UCI, 32, 108), CHANNEL(UCI, 100, 288), CHANNEL(UCI, 256, 864),
};

const code_size other_codes[CODES_IN_A_SET] = {
    CHANNEL(DCI, 44, 108), CHANNEL(DCI, 57, 216), CHANNEL(DCI, 66, 432),
    CHANNEL(UCI, 24, 96),  CHANNEL(UCI, 75, 240), CHANNEL(UCI, 200, 600),
};

enum { STEPS_A_NAT = 4, FADING_BLOCKS = 4, MAX_CODED_BITS = 16385, LLRS_A_CCE = 108 };

static nrpolar_code *init_code(const library *calls, void *memory, code_size size) {
  nrpolar_code *code;
  must(size.mother_crc_bits == 0
           ? calls->code_init(memory, NRPOLAR_CODE_SIZE_MAX, size.channel, size.payload_bits,
                              size.coded_bits, &code)
           : calls->code_init_mother(memory, NRPOLAR_CODE_SIZE_MAX, size.coded_bits,
                                     size.payload_bits, size.mother_crc_bits, &code));
  return code;
}

static uint32_t crc_bits(code_size size) {
  if (size.mother_crc_bits != 0) return size.mother_crc_bits;
  if (size.channel != NRPOLAR_CHANNEL_UCI) return 24;
  return size.payload_bits < 20 ? 6 : 11;
}

// Making frames

// Takes over `sizes`. The frames lie one after another, as do the payloads.
static workload with_frames(code_size *sizes, size_t count, bool is_noise) {
  size_t llr_len = 0, payload_len = 0;
  for (size_t frame = 0; frame < count; frame++) {
    llr_len += sizes[frame].coded_bits;
    payload_len += packed_bytes(sizes[frame].payload_bits);
  }
  workload work = {
      .call_count = count,
      .frames_a_call = 1,
      .frame_count = count,
      .sizes = sizes,
      .llrs = must_allocate(count, sizeof *work.llrs),
      .sent = is_noise ? NULL : must_allocate(count, sizeof *work.sent),
      .decoded = must_allocate(count, sizeof *work.decoded),
      .results = must_allocate(count, sizeof *work.results),
  };
  int8_t *llrs = must_allocate(llr_len, 1);
  uint8_t *payloads = must_allocate(2, payload_len);
  // These map the pages now, and not while a call is being timed.
  memset(payloads, 0xFF, 2 * payload_len);
  memset(work.results, 0xFF, count * sizeof *work.results);
  for (size_t frame = 0; frame < count; frame++) {
    work.llrs[frame] = llrs;
    work.decoded[frame] = payloads;
    if (!is_noise) work.sent[frame] = payloads + payload_len;
    llrs += sizes[frame].coded_bits;
    payloads += packed_bytes(sizes[frame].payload_bits);
  }
  return work;
}

// Draws a frame's payload, and returns its coded bits, which hold until the next call.
static const uint8_t *encode_frame(uint64_t *random, const workload *work, size_t frame) {
  static uint64_t memory[NRPOLAR_CODE_SIZE_MAX / sizeof(uint64_t)];
  static uint8_t coded[MAX_CODED_BITS / 8 + 1];
  static nrpolar_code *code;
  if (work->sent == NULL) return coded;
  const code_size *size = &work->sizes[frame];
  if (frame == 0 || memcmp(size, size - 1, sizeof *size) != 0) {
    library calls = linked_library();
    code = init_code(&calls, memory, *size);
  }
  random_payload(random, work->sent[frame], size->payload_bits);
  must(nrpolar_encode(code, SIMULATED_RNTI, 0, work->sent[frame], packed_bytes(size->payload_bits),
                      coded, sizeof coded));
  return coded;
}

static float mean_es_n0(code_size size, condition air) {
  if (air == NOISE) return 1;
  float rate = (float)(size.payload_bits + crc_bits(size)) / (float)size.coded_bits;
  float margin_db = air == THRESHOLD ? 2.2f : 9;
  return (powf(4, rate) - 1) / 2 * powf(10, margin_db / 10);
}

// A Rayleigh channel's power gain is exponential, with a mean of 1.
static float random_fade(uint64_t *random) {
  return -logf(((float)(random_next(random) >> 40) + 1) * 0x1p-24f);
}

static void send_true_llrs(workload *work, condition air) {
  uint64_t random = 1;
  for (size_t frame = 0; frame < work->frame_count; frame++) {
    const uint8_t *coded = encode_frame(&random, work, frame);
    size_t bits = work->sizes[frame].coded_bits, bit = 0;
    float es_n0 = mean_es_n0(work->sizes[frame], air);
    for (size_t block = 1; block <= FADING_BLOCKS; block++) {
      float amplitude = sqrtf(2 * es_n0 * (air == FADING ? random_fade(&random) : 1));
      float signal = air == NOISE ? 0 : amplitude;
      for (; bit < bits * block / FADING_BLOCKS; bit++) {
        float received = (packed_bit(coded, bit) ? -signal : signal) + random_gaussian(&random);
        work->llrs[frame][bit] = clipped_llr(STEPS_A_NAT * 2 * amplitude * received);
      }
    }
  }
}

// Frames of one code

static void decode_alone(workload *work, receiver *thread, size_t frame) {
  code_size size = work->sizes[0];
  work->results[frame].status = must(thread->calls.decode_i8(
      thread->decoder, thread->code, &thread->options, work->llrs[frame], size.coded_bits,
      work->decoded[frame], packed_bytes(size.payload_bits), NULL));
}

static void decode_frames(workload *work, receiver *thread, const nrpolar_code *code,
                          const nrpolar_options *options, size_t first, size_t count) {
  code_size size = work->sizes[first];
  must(thread->calls.decode_batch_i8(
      thread->decoder, code, options, count, (const int8_t *const *)work->llrs + first,
      size.coded_bits, work->decoded + first, packed_bytes(size.payload_bits), work->results + first));
}

static void decode_batch(workload *work, receiver *thread, size_t batch) {
  decode_frames(work, thread, thread->code, &thread->options, batch * work->frames_a_call,
                work->frames_a_call);
}

static workload with_one_code(code_size size, bool is_noise, size_t frames) {
  code_size *sizes = must_allocate(frames, sizeof *sizes);
  for (size_t frame = 0; frame < frames; frame++) sizes[frame] = size;
  workload work = with_frames(sizes, frames, is_noise);
  work.call = decode_alone;
  return work;
}

workload workload_of_code(code_size size, condition air, size_t frames) {
  workload work = with_one_code(size, air == NOISE, frames);
  snprintf(work.name, sizeof work.name, "%s (%u,%u)",
           size.channel == NRPOLAR_CHANNEL_UCI ? "UCI" : "DCI", size.payload_bits, size.coded_bits);
  send_true_llrs(&work, air);
  return work;
}

workload workload_at_point(operating_point point, size_t frames) {
  workload work = with_one_code(point.size, isinf(point.es_n0_db), frames);
  snprintf(work.name, sizeof work.name, "%s", point.name);
  uint64_t random = 1;
  for (size_t frame = 0; frame < work.frame_count; frame++) {
    const uint8_t *coded = encode_frame(&random, &work, frame);
    send_through_noise(&random, coded, point.size.coded_bits, point.es_n0_db, work.llrs[frame]);
  }
  return work;
}

void workload_set_batch(workload *work, size_t frames_a_call) {
  work->call = decode_batch;
  work->frames_a_call = frames_a_call;
  work->call_count = work->frame_count / frames_a_call;
  work->frame_count = work->call_count * frames_a_call;
}

// A base station's slot

// Five in eight are on a PUCCH, with 12 to 60 bits in a multiple of 32 coded bits. The others are on a
// PUSCH, with 12 to 300 bits. The rates are from 0.15 to 0.5.
static code_size *random_uci_sizes(size_t count) {
  code_size *sizes = must_allocate(count, sizeof *sizes);
  uint64_t random = 2;
  for (code_size *size = sizes; size < sizes + count; size++) {
    bool is_on_pucch = random_next(&random) % 8 < 5;
    size->channel = NRPOLAR_CHANNEL_UCI;
    size->payload_bits = 12 + (uint32_t)(random_next(&random) % (is_on_pucch ? 49 : 289));
    uint32_t rate_per_mille = 150 + (uint32_t)(random_next(&random) % 351);
    uint32_t least = (size->payload_bits + crc_bits(*size)) * 1000 / rate_per_mille;
    uint32_t multiple = is_on_pucch ? 32 : 2;
    size->coded_bits = (least + multiple - 1) / multiple * multiple;
  }
  return sizes;
}

static const nrpolar_code *cached_code(receiver *thread, code_size size) {
  const nrpolar_code *code;
  must(thread->calls.cache_get(thread->cache, size.channel, size.payload_bits, size.coded_bits, &code));
  return code;
}

static void decode_uci(workload *work, receiver *thread, size_t frame) {
  code_size size = work->sizes[frame];
  nrpolar_options options = thread->options;
  // This is half the rate at which the CRC alone passes noise.
  options.max_false_alarm = (float)options.list_size / (float)(2 << crc_bits(size));
  must(thread->calls.decode_i8(thread->decoder, cached_code(thread, size), &options,
                               work->llrs[frame], size.coded_bits, work->decoded[frame],
                               packed_bytes(size.payload_bits), &work->results[frame]));
}

workload workload_base_station(size_t frames) {
  workload work = with_frames(random_uci_sizes(frames), frames, false);
  strcpy(work.name, "a UCI");
  work.call = decode_uci;
  send_true_llrs(&work, FADING);
  return work;
}

static void build_code(workload *work, receiver *thread, size_t index) {
  cached_code(thread, work->sizes[index]);
}

workload workload_building_codes(size_t codes) {
  workload work = with_frames(random_uci_sizes(codes), codes, true);
  strcpy(work.name, "a code");
  work.call = build_code;
  return work;
}

// A handset's slot

enum { LEVELS = 5, COMMON_CANDIDATES = 7, OWN_CANDIDATES = 18, CELL_ID = 500 };

typedef struct {
  uint32_t coreset, cces;
  uint32_t candidates[LEVELS];  // At levels 1, 2, 4, 8 and 16.
  uint16_t sizes[2];            // The largest is last.
  size_t size_count;
} search_space;

static const search_space common_space = {0, 16, {0, 0, 4, 2, 1}, {39}, 1};
static const search_space own_space = {1, 48, {6, 6, 3, 2, 1}, {41, 57}, 2};
// These are for system information, paging and random access.
static const uint16_t common_rntis[] = {0xFFFF, 0xFFFE, 0x010B};
static const uint16_t own_rntis[MAX_USERS] = {0x4601, 0x4602, 0x4603, 0x4604, 0x4605, 0x4606,
                                              0x4607, 0x4608, 0x4609, 0x460A, 0x460B, 0x460C};

// Places a space's candidates as TS 38.213, 10.1 does from `hash`, and returns the end of them.
static nrpolar_pdcch_candidate *add_space(nrpolar_pdcch_candidate *next, const search_space *space,
                                          const uint16_t *rntis, size_t rnti_count, uint32_t c_init,
                                          uint32_t hash) {
  for (uint32_t step = 0; step < LEVELS; step++) {
    uint32_t level = 1u << step, places = space->cces / level, count = space->candidates[step];
    for (uint32_t index = 0; index < count; index++) {
      *next++ = (nrpolar_pdcch_candidate){
          .level = level,
          .first_cce = level * ((hash + index * places / count) % places),
          .coreset = space->coreset,
          .c_init = c_init,
          .sizes = space->sizes,
          .size_count = space->size_count,
          .rntis = rntis,
          .rnti_count = rnti_count,
      };
    }
  }
  return next;
}

// A batch holds the candidates of one space at one level, and tries one size.
static void search_in_batches(workload *work, receiver *thread, size_t first, size_t end) {
  nrpolar_options options = thread->options;
  for (size_t next = first; first < end; first = next) {
    const nrpolar_pdcch_candidate *leader = &work->candidates[first];
    while (next < end && work->candidates[next].level == leader->level) next++;
    options.rntis = leader->rntis;
    options.rnti_count = leader->rnti_count;
    code_size size = work->sizes[first];
    for (size_t index = 0; index < leader->size_count; index++) {
      size.payload_bits = leader->sizes[index];
      decode_frames(work, thread, cached_code(thread, size), &options, first, next - first);
    }
  }
}

static void search_slot(workload *work, receiver *thread, size_t slot) {
  size_t count = work->frame_count / work->call_count, first = slot * count, found;
  if (thread->calls.pdcch_search_i8 == NULL) {
    search_in_batches(work, thread, first, first + count);
    return;
  }
  must(thread->calls.pdcch_search_i8(thread->decoder, thread->cache, &thread->options, count,
                                     work->candidates + first,
                                     (const int8_t *const *)work->llrs + first, work->hits, &found));
  for (size_t hit = 0; hit < found; hit++) {
    work->results[first + work->hits[hit].candidate].status = NRPOLAR_OK;
  }
}

workload workload_handset(size_t users, size_t least_frames) {
  size_t in_a_slot = COMMON_CANDIDATES + users * OWN_CANDIDATES;
  size_t slots = (least_frames + in_a_slot - 1) / in_a_slot, count = slots * in_a_slot;
  nrpolar_pdcch_candidate *candidates = must_allocate(count, sizeof *candidates), *next = candidates;
  uint64_t random = 3;
  for (size_t slot = 0; slot < slots; slot++) {
    next = add_space(next, &common_space, common_rntis, COUNT(common_rntis), CELL_ID, 0);
    for (const uint16_t *rnti = own_rntis; rnti < own_rntis + users; rnti++) {
      uint32_t c_init = (uint32_t)*rnti << 16 | CELL_ID;
      next = add_space(next, &own_space, rnti, 1, c_init, (uint16_t)random_next(&random));
    }
  }
  code_size *sizes = must_allocate(count, sizeof *sizes);
  for (size_t index = 0; index < count; index++) {
    const nrpolar_pdcch_candidate *candidate = &candidates[index];
    sizes[index] = (code_size)CHANNEL(DCI, candidate->sizes[candidate->size_count - 1],
                                      LLRS_A_CCE * candidate->level);
  }
  workload work = with_frames(sizes, count, true);
  strcpy(work.name, "a slot");
  work.call_count = slots;
  work.call = search_slot;
  work.candidates = candidates;
  work.hits = must_allocate(in_a_slot, sizeof *work.hits);
  send_true_llrs(&work, NOISE);
  return work;
}

// Any workload

void workload_begin(const workload *work, receiver *thread) {
  thread->code = init_code(&thread->calls, thread->code_memory, work->sizes[0]);
}

void run_calls(workload *work, receiver *thread, size_t first, size_t end) {
  for (size_t index = first; index < end; index++) work->call(work, thread, index);
}

size_t workload_take_errors(workload *work) {
  size_t errors = 0;
  for (size_t frame = 0; frame < work->frame_count; frame++) {
    bool is_found = work->results[frame].status == NRPOLAR_OK;
    size_t payload_len = packed_bytes(work->sizes[frame].payload_bits);
    errors += work->sent == NULL
                  ? is_found
                  : !is_found || memcmp(work->sent[frame], work->decoded[frame], payload_len) != 0;
    work->results[frame].status = NRPOLAR_CRC_FAILED;
  }
  return errors;
}

void workload_free(workload *work) {
  free(work->llrs[0]);
  free(work->decoded[0]);
  free(work->sizes);
  free(work->llrs);
  free(work->sent);
  free(work->decoded);
  free(work->results);
  free(work->candidates);
  free(work->hits);
}
