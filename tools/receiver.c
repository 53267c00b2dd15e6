#include "receiver.h"

#include <string.h>

#include "must.h"
#include "search_spaces.h"

enum { CACHED_CODES = 32, LONGEST_LIST = 32 };

// Calls the form of `function` that takes the workload's LLRs.
#define TYPED(function, ...)                                          \
  must(thread->set->work.type == INT8    ? function##_i8(__VA_ARGS__) \
       : thread->set->work.type == INT16 ? function##_i16(__VA_ARGS__) : function##_f32(__VA_ARGS__))

static void decode_alone(receiver *thread, size_t frame) {
  thread->results[frame].status =
      TYPED(nrpolar_decode, thread->decoder, thread->code, &thread->options, thread->set->llrs[frame],
            thread->llr_len, thread->decoded[frame], thread->payload_len,
            thread->set->work.call == REPORT ? &thread->results[frame] : NULL);
}

static void decode_batch(receiver *thread, size_t batch) {
  size_t count = thread->set->in_a_call, first = batch * count;
  TYPED(nrpolar_decode_batch, thread->decoder, thread->code, &thread->options, count,
        (const void *)(thread->set->llrs + first), thread->llr_len, thread->decoded + first,
        thread->payload_len, thread->results + first);
}

// The frame's verdict is that of the best path that passes.
static void decode_list(receiver *thread, size_t frame) {
  uint8_t **payloads = thread->decoded + thread->set->count;
  nrpolar_result *results = thread->results + thread->set->count;
  size_t count, path = 0;
  TYPED(nrpolar_decode_list, thread->decoder, thread->code, &thread->options, thread->set->llrs[frame],
        thread->llr_len, payloads, thread->payload_len, results, &count);
  while (path < count && results[path].status != NRPOLAR_OK) path++;
  if (path == count) return;
  thread->results[frame].status = NRPOLAR_OK;
  memcpy(thread->decoded[frame], payloads[path], thread->payload_len);
}

static void encode(receiver *thread, size_t frame) {
  const frames *set = thread->set;
  must(nrpolar_encode(thread->code, SIMULATED_RNTI, thread->options.flags,
                      set->sent + frame * set->payload_room, thread->payload_len, thread->coded,
                      thread->llr_len));
}

// The first burst of a call stands for the call.
static void combine_bursts(receiver *thread, size_t call) {
  const frames *set = thread->set;
  size_t first = call * set->in_a_call;
  nrpolar_bch_payload fields;
  if (TYPED(nrpolar_bch_combine, thread->decoder, &thread->options, CELL_ID, MAX_BLOCKS, set->in_a_call,
            (const void *)(set->llrs + first), thread->llr_len, set->frame_offsets, &fields,
            &thread->results[first]) != NRPOLAR_OK) return;
  must(nrpolar_bch_pack(CELL_ID, MAX_BLOCKS, thread->options.flags, &fields, thread->decoded[first],
                        thread->payload_len));
}

static void receive_uci(receiver *thread, size_t frame) {
  const workload *work = &thread->set->work;
  code_size size = thread->set->sizes[frame];
  const nrpolar_code *code;
  must(nrpolar_cache_get(thread->cache, size.channel, size.payload_bits, size.coded_bits, &code));
  if (work->call == BUILD) return;
  // This is half the rate at which the CRC alone passes noise.
  float limit = (float)work->list_size / (float)(2 << crc_bits(size));
  if (work->max_false_alarm == 0) thread->options.max_false_alarm = limit;
  TYPED(nrpolar_decode, thread->decoder, code, &thread->options, thread->set->llrs[frame], size.coded_bits,
        thread->decoded[frame], thread->set->payload_room, &thread->results[frame]);
}

static void search_slot(receiver *thread, size_t slot) {
  size_t count = thread->set->in_a_call, first = slot * count, found;
  TYPED(nrpolar_pdcch_search, thread->decoder, thread->cache, &thread->options, count,
        thread->candidates + first, (const void *)(thread->set->llrs + first), thread->hits, &found);
  for (size_t hit = 0; hit < found; hit++) {
    thread->results[first + thread->hits[hit].candidate].status = NRPOLAR_OK;
  }
}

static size_t take_errors(receiver *thread) {
  const frames *set = thread->set;
  if (set->work.call == ENCODE || set->work.call == BUILD) return 0;
  size_t errors = 0;
  for (size_t frame = 0; frame < set->count; frame += set->work.call == COMBINE ? set->in_a_call : 1) {
    bool is_found = thread->results[frame].status == NRPOLAR_OK;
    bool is_right = is_found && memcmp(set->sent + frame * set->payload_room, thread->decoded[frame],
                                       bytes_for_bits(&set->work, set->sizes[frame].payload_bits)) == 0;
    errors += set->work.air == NOISE ? is_found : !is_right;
    thread->results[frame].status = NRPOLAR_CRC_FAILED;
  }
  return errors;
}

static void release(receiver *thread) {
  for (size_t index = 0; index < thread->allocation_count; index++) free(thread->allocations[index]);
  free(thread->candidates);
  free(thread);
}

// Writing the memory maps its pages now, and not while a call is being timed.
static void *allocate(receiver *thread, size_t count, size_t size, int fill) {
  return thread->allocations[thread->allocation_count++] = memset(must_allocate(count, size), fill, count * size);
}

static void set_options(receiver *thread, const workload *work) {
  nrpolar_options *options = &thread->options;
  nrpolar_options_default(options);
  options->rnti = SIMULATED_RNTI;
  options->list_size = work->list_size;
  options->strategy = work->strategy;
  options->precision = work->precision;
  options->flags = work->flags;
  options->max_false_alarm = work->max_false_alarm;
  if (work->known_bits == 0) return;
  uint8_t *mask = allocate(thread, 2, thread->payload_len, 0);
  for (size_t bit = 0; bit < work->known_bits; bit++) {
    if (work->flags & NRPOLAR_FLAG_UNPACKED) mask[bit] = 1;
    else mask[bit / 8] |= (uint8_t)(0x80 >> bit % 8);
  }
  options->known_mask = mask;
  options->known_bits = mask + thread->payload_len;
}

// The handles are made by the _init functions, since the freestanding library has no others.
receiver *receiver_new(const frames *set) {
  static void (*const calls[])(receiver *, size_t) = {
      [DECODE] = decode_alone,    [REPORT] = decode_alone, [LIST] = decode_list,  [ENCODE] = encode,
      [COMBINE] = combine_bursts, [STATION] = receive_uci, [BUILD] = receive_uci, [SEARCH] = search_slot};
  const workload *work = &set->work;
  receiver *thread = must_allocate(1, sizeof *thread);
  *thread = (receiver){
      .call = work->call == DECODE && work->together > 1 ? decode_batch : calls[work->call],
      .take_errors = take_errors, .release = release, .set = set,
      .llr_len = set->sizes[0].coded_bits, .payload_len = set->payload_room};
  set_options(thread, work);

  size_t bytes = nrpolar_decoder_size(work->list_size), entries = set->count + LONGEST_LIST;
  must(nrpolar_decoder_init(allocate(thread, bytes, 1, 0), bytes, work->list_size, work->backend,
                            &thread->decoder));
  bytes = nrpolar_cache_size(CACHED_CODES);
  must(nrpolar_cache_init(allocate(thread, bytes, 1, 0), bytes, CACHED_CODES, &thread->cache));
  must(init_code(allocate(thread, nrpolar_code_size(), 1, 0), set->sizes[0], &thread->code));

  thread->results = allocate(thread, entries, sizeof *thread->results, 0xFF);
  thread->decoded = allocate(thread, entries, sizeof *thread->decoded, 0);
  uint8_t *payloads = allocate(thread, entries, set->payload_room, 0xFF);
  for (size_t entry = 0; entry < entries; entry++) thread->decoded[entry] = payloads + entry * set->payload_room;
  thread->coded = allocate(thread, thread->llr_len, 1, 0xFF);
  thread->hits = allocate(thread, set->in_a_call, sizeof *thread->hits, 0xFF);
  if (work->call == SEARCH) thread->candidates = new_slots(work->together, set->calls);
  return thread;
}
