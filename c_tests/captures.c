// Soft bits that a real receiver took from recordings of 5G cells. They are not ours to ship, so they
// lie beside the project.

#include <stdio.h>
#include <stdlib.h>

#include "random.h"
#include "slot.h"

#define CAPTURES "../shared/captures/"

typedef struct {
  char name[128];
  code_size size;
  uint16_t rnti;
  bool has_message;
  frame received;  // Without a message, its payload is all zeros.
  float values[MAX_CODED_BITS];  // The soft bits as written, of which `received` has the whole part.
} capture;

static FILE *open_captures(const char *path) {
  FILE *file = fopen(path, "r");
  if (file != NULL) return file;
  if (getenv("NRPOLAR_REQUIRE_SHARED") != NULL) fail(__FILE__, __LINE__, "cannot read %s", path);
  skip("a file of " CAPTURES " is missing");
}

// A line holds a name, the channel, A, E, the RNTI, the payload in hex or "-", and E soft bits.
static bool read_capture(FILE *file, capture *next) {
  char comment[2], channel[4], hex[64];
  while (fscanf(file, " %1[#]%*[^\n]", comment) == 1) continue;
  int fields = fscanf(file, "%127s %3s %u %u %hu %63s", next->name, channel,
                      &next->size.payload_bits, &next->size.coded_bits, &next->rnti, hex);
  if (fields == EOF) return false;
  CHECK_EQUAL(fields, 6);
  CHECK(next->size.payload_bits <= 140 && next->size.coded_bits <= MAX_CODED_BITS);
  next->size.channel = strcmp(channel, "bch") == 0 ? NRPOLAR_CHANNEL_BCH : NRPOLAR_CHANNEL_DCI;
  next->has_message = strcmp(hex, "-") != 0;

  frame *received = &next->received;
  received->payload_len = packed_bytes(next->size.payload_bits);
  received->llr_len = next->size.coded_bits;
  memset(received->payload, 0, sizeof received->payload);
  for (size_t byte = 0; next->has_message && byte < received->payload_len; byte++) {
    CHECK_EQUAL(sscanf(hex + 2 * byte, "%2hhx", &received->payload[byte]), 1);
  }
  for (size_t index = 0; index < received->llr_len; index++) {
    CHECK_EQUAL(fscanf(file, "%f", &next->values[index]), 1);
    received->llr[index] = (int8_t)fmaxf(INT8_MIN, fminf(INT8_MAX, next->values[index]));
  }
  return true;
}

static void check_capture(const kernel *on, const capture *line, uint32_t flags) {
  const frame *received = &line->received;
  nrpolar_code *code = new_code(line->size);
  nrpolar_options options = options_on(on);
  options.rnti = line->rnti;
  options.flags = flags;
  for (llr_type type = 0; type < LLR_TYPES; type++) {
    void *llr = converted_llrs(type, received);
    for (options.strategy = 0; options.strategy <= NRPOLAR_STRATEGY_CS; options.strategy++) {
      set_case("%s, input type %d, strategy %u, flags %u", line->name, type, options.strategy, flags);
      uint8_t payload[sizeof received->payload];
      memset(payload, UNTOUCHED, sizeof payload);
      nrpolar_result result;
      CHECK_STATUS(decode_as(type, on->decoder, code, &options, llr, received->llr_len, payload,
                             received->payload_len, &result),
                   line->has_message ? NRPOLAR_OK : NRPOLAR_CRC_FAILED);
      CHECK_BYTES(payload, received->payload, received->payload_len);
      CHECK_EQUAL(result.rnti, line->has_message ? line->rnti : 0);
    }
    free(llr);
  }
  nrpolar_code_free(code);
}

static void check_file(const kernel *on, const char *path, uint32_t flags, int messages, int others) {
  FILE *file = open_captures(path);
  for (capture line; read_capture(file, &line); line.has_message ? messages-- : others--) {
    check_capture(on, &line, flags);
  }
  fclose(file);
  CHECK_EQUAL(messages, 0);
  CHECK_EQUAL(others, 0);
}

// Decodes the soft bits as they are written, and fails if a wrong message passes.
static int count_decoded(const kernel *on, const char *path, uint32_t flags, llr_type type, int lines) {
  FILE *file = open_captures(path);
  int decoded = 0;
  for (capture line; read_capture(file, &line); lines--) {
    set_case("%s, flags %u", line.name, flags);
    nrpolar_code *code = new_code(line.size);
    nrpolar_options options = options_on(on);
    options.rnti = line.rnti;
    options.flags = flags;
    const void *llr = type == LLR_I8 ? (const void *)line.received.llr : line.values;
    uint8_t payload[sizeof line.received.payload];
    if (decode_as(type, on->decoder, code, &options, llr, line.received.llr_len, payload, sizeof payload,
                  NULL) == NRPOLAR_OK) {
      CHECK_BYTES(payload, line.received.payload, line.received.payload_len);
      decoded++;
    }
    nrpolar_code_free(code);
  }
  fclose(file);
  CHECK_EQUAL(lines, 0);
  return decoded;
}

static void check_captures_as_they_are(const kernel *on) {
  check_file(on, CAPTURES "captures.txt", 0, 28, 101);
  CHECK_EQUAL(count_decoded(on, CAPTURES "captures_float.txt", 0, LLR_F32, 2), 2);
}

// Thirteen MIBs and 64 DCIs from nine cells, two of them commercial.
static void check_cells(const kernel *on) { check_file(on, CAPTURES "cells.txt", 0, 77, 0); }

// Their receiver equalises by zero forcing.
static void check_captures_as_unweighted(const kernel *on) {
  const uint32_t flags = NRPOLAR_FLAG_UNWEIGHTED;
  check_file(on, CAPTURES "captures.txt", flags, 28, 101);
  check_file(on, CAPTURES "captures_hard.txt", flags, 4, 0);
  for (llr_type type = LLR_I8; type <= LLR_F32; type += LLR_F32) {
    int decoded = count_decoded(on, CAPTURES "unweighted.txt", flags, type, 150);
    if (on->backend == NRPOLAR_BACKEND_AUTO) printf("        %d of 150 unweighted frames\n", decoded);
    CHECK(decoded >= 135);
  }
}

KERNEL_TEST(captured_messages_decode_and_other_candidates_fail) { check_captures_as_they_are(on); }

KERNEL_TEST(every_message_of_nine_cells_decodes) { check_cells(on); }

KERNEL_TEST(captures_decode_as_unweighted) { check_captures_as_unweighted(on); }

TEST(captures_hold_with_the_automatic_backend_and_precision) {
  kernel automatic = {NRPOLAR_BACKEND_AUTO, NRPOLAR_PRECISION_AUTO, NULL};
  CHECK_OK(nrpolar_decoder_new(8, automatic.backend, &automatic.decoder));
  check_captures_as_they_are(&automatic);
  check_cells(&automatic);
  check_captures_as_unweighted(&automatic);
  nrpolar_decoder_free(automatic.decoder);
}

// A line holds a name, n_ID, the RNTI, A, the level, the first CCE, the payload in hex, and 17 CCEs.
KERNEL_TEST(each_captured_coreset_gives_exactly_its_one_dci) {
  static slot air;
  static nrpolar_pdcch_hit hits[MAX_CANDIDATES];
  FILE *file = open_captures(CAPTURES "coresets.txt");
  nrpolar_cache *cache;
  CHECK_OK(nrpolar_cache_new(15, &cache));
  nrpolar_options options = options_on(on);
  for (int line = 0; line < 8; line++) {
    char comment[2], name[64], hex[64];
    uint32_t cell_id;
    uint16_t rnti, size;
    dci sent = {0};
    while (fscanf(file, " %1[#]%*[^\n]", comment) == 1) continue;
    CHECK_EQUAL(fscanf(file, "%63s %u %hu %hu %u %u %63s", name, &cell_id, &rnti, &size, &sent.level,
                       &sent.first_cce, hex), 7);
    set_case("%s", name);
    for (size_t byte = 0; byte < packed_bytes(size); byte++) {
      CHECK_EQUAL(sscanf(hex + 2 * byte, "%2hhx", &sent.payload[byte]), 1);
    }
    float coreset[17 * CCE_BITS];
    for (size_t index = 0; index < COUNT(coreset); index++) CHECK_EQUAL(fscanf(file, "%f", &coreset[index]), 1);

    const uint16_t sizes[] = {size - 1, size, size + 1};
    make_slot(&air, SLOT_CCES, sizes, COUNT(sizes), 0);
    for (nrpolar_pdcch_candidate *each = air.candidates; each < air.candidates + air.count; each++) {
      each->c_init = ((uint32_t)rnti << 16 | cell_id) & INT32_MAX;
      each->rntis = &rnti, each->rnti_count = 1;
    }
    const void *llrs[MAX_CANDIDATES];
    point_to_candidates(&air, LLR_F32, coreset, llrs);
    size_t found;
    CHECK_OK(search_as(LLR_F32, on->decoder, cache, &options, air.count, air.candidates, llrs, hits, &found));
    CHECK_EQUAL(found, 1);
    sent.rnti = rnti, sent.payload_bits = size;
    check_hit(&air, hits, &sent);
    CHECK_EQUAL(hits->is_ambiguous, 0);
  }
  nrpolar_cache_free(cache);
  fclose(file);
}

// The file has two lines, each with a candidate's scrambled LLRs.
KERNEL_TEST(a_dci_on_two_linked_candidates_gives_one_hit) {
  static const uint16_t size = 39, rnti = 0x4A11;
  FILE *file = open_captures(CAPTURES "../faults/dci_linked_level_4.txt");
  int8_t copies[2][4 * CCE_BITS];
  nrpolar_pdcch_candidate candidates[2];
  for (uint32_t copy = 0; copy < 2; copy++) {
    for (size_t at = 0; at < sizeof *copies; at++) CHECK_EQUAL(fscanf(file, "%hhd", &copies[copy][at]), 1);
    candidates[copy] = (nrpolar_pdcch_candidate){.level = 4, .coreset = copy, .c_init = copy ? 1242628699 : 1242628113,
                                                 .sizes = &size, .size_count = 1, .rntis = &rnti, .rnti_count = 1};
  }
  fclose(file);
  nrpolar_cache *cache;
  CHECK_OK(nrpolar_cache_new(1, &cache));
  nrpolar_options options = options_on(on);
  nrpolar_pdcch_hit hits[2];
  for (uint32_t is_linked = 0; is_linked <= 1; is_linked++) {
    size_t found;
    candidates[1].repeats = is_linked;
    CHECK_OK(nrpolar_pdcch_search_i8(on->decoder, cache, &options, 2, candidates,
                                     (const int8_t *[]){copies[0], copies[1]}, hits, &found));
    CHECK_EQUAL(found, is_linked);
  }
  CHECK(hits->candidate == 0 && hits->payload_bits == size && hits->result.rnti == rnti);
  CHECK_BYTES(hits->payload, "\xcb\x52\xb5\x7e\x4a", 6);
  nrpolar_cache_free(cache);
}

TEST(captured_broadcasts_unpack_to_their_frame_numbers) {
  static const struct {
    const char *name;
    uint32_t cell_id, max_blocks, frame_number, k_ssb;
  } cells[] = {
      {"srs_n78_bch", 500, 8, 978, 31},   {"srs_si6_bch", 500, 4, 784, 6},
      {"srs_si6old_bch", 500, 4, 556, 6}, {"srs_si7_bch", 500, 4, 86, 6},
      {"dal_pci1_bch", 1, 8, 58, 20},     {"dal_pci2_bch", 2, 8, 756, 20},
      {"dal_pci3_bch", 3, 8, 600, 20},    {"dal_pci4_bch", 4, 8, 640, 20},
      {"dal_pci4b_bch", 4, 8, 34, 20},    {"dal_pci57_bch", 57, 8, 36, 20},
      {"dal_pci178_bch", 178, 8, 90, 18},
  };
  FILE *file = open_captures(CAPTURES "captures.txt");
  size_t found = 0;
  for (capture line; read_capture(file, &line);) {
    for (size_t index = 0; index < COUNT(cells); index++) {
      if (strcmp(line.name, cells[index].name) != 0) continue;
      set_case("%s", line.name);
      nrpolar_bch_payload fields;
      CHECK_OK(nrpolar_bch_unpack(cells[index].cell_id, cells[index].max_blocks, 0,
                                  line.received.payload, 4, &fields));
      CHECK_EQUAL(fields.frame_number, cells[index].frame_number);
      // Bits 8 to 11 of the message are ssb-SubcarrierOffset.
      CHECK_EQUAL(fields.k_ssb_msb << 4 | fields.mib[1] >> 4, cells[index].k_ssb);
      found++;
    }
  }
  fclose(file);
  CHECK_EQUAL(found, COUNT(cells));
}
