#include "frames.h"

#include <string.h>

#include "channel.h"
#include "must.h"
#include "search_spaces.h"

enum { STEPS_A_NAT = 4, INT16_STEPS_A_STEP = 32, QUARTERS = 4, MAX_CODED_BITS = 16385 };

nrpolar_status init_code(void *memory, code_size size, nrpolar_code **code) {
  size_t room = nrpolar_code_size();
  return size.mother_crc_bits == 0
             ? nrpolar_code_init(memory, room, size.channel, size.payload_bits, size.coded_bits, code)
             : nrpolar_code_init_mother(memory, room, size.coded_bits, size.payload_bits,
                                        size.mother_crc_bits, code);
}

uint32_t crc_bits(code_size size) {
  if (size.mother_crc_bits != 0) return size.mother_crc_bits;
  if (size.channel != NRPOLAR_CHANNEL_UCI) return 24;
  return size.payload_bits < 20 ? 6 : 11;
}

// Five in eight are on a PUCCH, with 12 to 60 bits in a multiple of 32 coded bits. The others are on a
// PUSCH, with 12 to 300 bits. The rates are from 0.15 to 0.5.
static code_size random_uci_size(uint64_t *random) {
  bool is_on_pucch = random_next(random) % 8 < 5;
  code_size size = CHANNEL(UCI, 12 + (uint32_t)(random_next(random) % (is_on_pucch ? 49 : 289)), 0);
  uint32_t rate_per_mille = 150 + (uint32_t)(random_next(random) % 351), multiple = is_on_pucch ? 32 : 2;
  uint32_t least = (size.payload_bits + crc_bits(size)) * 1000 / rate_per_mille;
  size.coded_bits = (least + multiple - 1) / multiple * multiple;
  return size;
}

static void choose_sizes(frames *set) {
  const workload *work = &set->work;
  nrpolar_pdcch_candidate *candidates = work->call == SEARCH ? new_slots(work->together, set->calls) : NULL;
  uint64_t random = 2;
  for (size_t frame = 0; frame < set->count; frame++) {
    code_size size = work->call == STATION || work->call == BUILD ? random_uci_size(&random) : work->size;
    if (candidates != NULL) size = (code_size)CHANNEL(DCI, 39, LLRS_A_CCE * candidates[frame].level);
    size_t payload_len = bytes_for_bits(work, size.payload_bits);
    if (payload_len > set->payload_room) set->payload_room = payload_len;
    set->sizes[frame] = size;
  }
  free(candidates);
}

// Writes a packed payload. The bursts of one call differ only in their frame numbers.
static void draw_payload(uint64_t *random, const frames *set, size_t frame, uint8_t *payload) {
  uint64_t of_the_call = frame / set->in_a_call;
  if (set->work.call == COMBINE) {
    uint64_t number = random_next(&of_the_call) + set->frame_offsets[frame % set->in_a_call];
    nrpolar_bch_payload fields = {.frame_number = number % 1024};
    random_payload(&of_the_call, fields.mib, 24);
    must(nrpolar_bch_pack(CELL_ID, MAX_BLOCKS, 0, &fields, payload, 4));
    return;
  }
  random_payload(random, payload, set->sizes[frame].payload_bits);
  for (size_t bit = 0; bit < set->work.known_bits; bit++) payload[bit / 8] &= (uint8_t)~(0x80 >> bit % 8);
}

// The signal's amplitude in one quarter of a frame, and the gain from a sample to steps of int8_t.
typedef struct {
  float amplitude, gain;
} reception;

static reception draw_reception(uint64_t *random, const workload *work, code_size size, size_t frame) {
  if (work->air == NOISE) return (reception){0, STEPS_A_NAT * 2 * sqrtf(2)};
  if (work->air == WHITE) {
    // Bursts share the Es/N0, so that their sum is as strong however many they are.
    float bursts = work->call == COMBINE ? (float)work->together : 1;
    float amplitude = sqrtf(2 * from_decibels(work->es_n0_db) / bursts);
    return (reception){amplitude, levelling_gain(amplitude)};
  }
  float rate = (float)(size.payload_bits + crc_bits(size)) / (float)size.coded_bits;
  float es_n0 = (powf(4, rate) - 1) / 2 * from_decibels(work->air == THRESHOLD ? 2.2f : 9), gain = 1;
  if (work->air == FADING) es_n0 *= random_fade(random);
  if (work->air == UNEVEN && frame % 2 == 1) {
    es_n0 *= from_decibels(-15 * random_fraction(random));
    // One such frame in four spans the range of a float, from its denormals to its infinities.
    gain = exp2f((frame % 8 == 1 ? 270 : 8) * (random_fraction(random) - 0.5f));
  }
  float amplitude = sqrtf(2 * es_n0);
  return (reception){amplitude, gain * STEPS_A_NAT * 2 * amplitude};
}

static void send(uint64_t *random, const frames *set, size_t frame, const uint8_t *coded) {
  const workload *work = &set->work;
  size_t bits = set->sizes[frame].coded_bits, bit = 0;
  void *llrs = set->llrs[frame];
  for (size_t quarter = 1; quarter <= QUARTERS; quarter++) {
    reception here = draw_reception(random, work, set->sizes[frame], frame);
    if (work->flags & NRPOLAR_FLAG_NEGATE) here.gain = -here.gain;
    for (; bit < bits * quarter / QUARTERS; bit++) {
      float steps = here.gain * receive_bit(random, packed_bit(coded, bit), here.amplitude);
      if (work->type == INT8) ((int8_t *)llrs)[bit] = (int8_t)clipped(steps, INT8_MAX);
      if (work->type == INT16) ((int16_t *)llrs)[bit] = (int16_t)clipped(steps * INT16_STEPS_A_STEP, INT16_MAX);
      if (work->type == FLOAT32) ((float *)llrs)[bit] = steps / STEPS_A_NAT;
    }
  }
}

static void transmit(frames *set) {
  uint8_t payload[MAX_CODED_BITS / 8], coded[MAX_CODED_BITS / 8 + 1] = {0};
  void *memory = must_allocate(nrpolar_code_size(), 1);
  nrpolar_code *code = NULL;
  uint64_t random = 1;
  for (size_t frame = 0; frame < set->count; frame++) {
    const code_size *size = &set->sizes[frame];
    if (frame == 0 || memcmp(size, size - 1, sizeof *size) != 0) must(init_code(memory, *size, &code));
    if (set->work.air != NOISE) {
      draw_payload(&random, set, frame, payload);
      must(nrpolar_encode(code, SIMULATED_RNTI, 0, payload, sizeof payload, coded, sizeof coded));
      for (size_t at = 0; at < bytes_for_bits(&set->work, size->payload_bits); at++) {
        set->sent[frame * set->payload_room + at] =
            set->work.flags & NRPOLAR_FLAG_UNPACKED ? (uint8_t)packed_bit(payload, at) : payload[at];
      }
    }
    if (set->work.call != ENCODE && set->work.call != BUILD) send(&random, set, frame, coded);
  }
  free(memory);
}

frames frames_new(const workload *work, size_t count) {
  // Each bit of the frame number changes in some burst.
  static const uint16_t worst[MAX_BURSTS] = {0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 3, 5, 7, 9, 11, 13};
  frames set = {.work = *work};
  set.in_a_call = work->call == SEARCH ? candidates_in_a_slot(work->together) : work->together;
  set.calls = (count + set.in_a_call - 1) / set.in_a_call;
  set.count = set.calls * set.in_a_call;
  for (uint16_t burst = 0; burst < MAX_BURSTS; burst++) {
    set.frame_offsets[burst] = work->is_worst_spacing ? worst[burst] : 2 * burst;
  }
  set.sizes = must_allocate(set.count, sizeof *set.sizes);
  choose_sizes(&set);
  set.sent = must_allocate(set.count, set.payload_room);
  set.llrs = must_allocate(set.count, sizeof *set.llrs);
  uint64_t llr_len = 0;
  for (size_t frame = 0; frame < set.count; frame++) llr_len += set.sizes[frame].coded_bits;
  char *next = must_allocate(llr_len < SIZE_MAX ? (size_t)llr_len : SIZE_MAX, llr_bytes(work->type));
  for (size_t frame = 0; frame < set.count; frame++) {
    set.llrs[frame] = next;
    next += set.sizes[frame].coded_bits * llr_bytes(work->type);
  }
  transmit(&set);
  return set;
}

void frames_free(frames *set) {
  free(set->llrs[0]);
  free(set->llrs);
  free(set->sizes);
  free(set->sent);
}
