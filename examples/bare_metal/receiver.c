// A receiver with no operating system and no allocator: it decodes a PBCH and searches a slot's PDCCH.
// `make boot-example` builds it with board.c, start.S and link.ld, and boots it under qemu.
#include <nrpolar.h>

#include "board.h"

enum { CELL_ID = 500, L_MAX = 8, BLOCK_INDEX = 3, BCH_BITS = 32, BCH_LLRS = 864 };
enum { C_RNTI = 0x4601, SI_RNTI = 0xFFFF, CCES = 16, LLRS_PER_CCE = 108, CACHED_CODES = 6 };

#define COUNT(array) (sizeof(array) / sizeof *(array))

static _Alignas(NRPOLAR_MEMORY_ALIGNMENT) uint8_t decoder_memory[NRPOLAR_DECODER_SIZE_MAX];
static _Alignas(NRPOLAR_MEMORY_ALIGNMENT) uint8_t cache_memory[CACHED_CODES * NRPOLAR_CODE_SIZE_MAX];
static nrpolar_decoder *decoder;
static nrpolar_cache *cache;

// What the demapper gives.
static int8_t llr[CCES * LLRS_PER_CCE];

static void print_number(const char *label, uint32_t value, uint32_t base, int least_digits) {
  char text[11] = {0}, *first = &text[10];
  for (; value > 0 || least_digits > 0; value /= base, least_digits--) {
    *--first = "0123456789abcdef"[value % base];
  }
  board_print(label);
  board_print(first);
}

static void print_bytes(const char *label, const uint8_t *bytes, size_t count) {
  board_print(label);
  for (size_t i = 0; i < count; i++) print_number(" ", bytes[i], 16, 2);
  board_print("\n");
}

static void expect_ok(nrpolar_status status) {
  if (status == NRPOLAR_OK) return;
  board_print(nrpolar_status_string(status));
  board_print("\n");
  board_fail();
}

static const nrpolar_code *code_of(uint32_t channel, uint32_t payload_bits, uint32_t coded_bits) {
  const nrpolar_code *code;
  expect_ok(nrpolar_cache_get(cache, channel, payload_bits, coded_bits, &code));
  return code;
}

// The next two functions stand in for the air. The noise has a standard deviation of 16.
static void hear_noise(void) {
  static uint32_t state = 1;
  for (size_t i = 0; i < COUNT(llr); i++) {
    llr[i] = 0;
    for (int term = 0; term < 3; term++) {
      state = state * 1664525u + 1013904223u;
      llr[i] = (int8_t)(llr[i] + (int)(state >> 16) % 33 - 16);
    }
  }
}

// Adds a message at an SNR of 0 dB, scrambled from the bit `offset` of the cell's sequence on.
static void hear_message(const nrpolar_code *code, uint16_t rnti, const uint8_t *payload,
                         uint32_t offset, int8_t *place) {
  static uint8_t coded[COUNT(llr) / 8];
  static int8_t signal[COUNT(llr)];
  nrpolar_code_info info;
  expect_ok(nrpolar_code_get_info(code, &info));
  expect_ok(nrpolar_encode(code, rnti, 0, payload, (info.payload_bits + 7) / 8, coded, sizeof coded));
  for (size_t i = 0; i < info.coded_bits; i++) signal[i] = coded[i / 8] << i % 8 & 0x80 ? -16 : 16;
  // Scrambling and descrambling are the same operation.
  expect_ok(nrpolar_descramble_i8(CELL_ID, offset, signal, info.coded_bits));
  for (size_t i = 0; i < info.coded_bits; i++) place[i] = (int8_t)(place[i] + signal[i]);
}

static void receive_pbch(void) {
  static const nrpolar_bch_payload sent = {.frame_number = 978, .mib = {0x7A, 0x06, 0x04}};
  const nrpolar_code *code = code_of(NRPOLAR_CHANNEL_BCH, BCH_BITS, BCH_LLRS);
  uint8_t sent_payload[BCH_BITS / 8], payload[BCH_BITS / 8];
  expect_ok(nrpolar_bch_pack(CELL_ID, L_MAX, 0, &sent, sent_payload, sizeof sent_payload));
  hear_noise();
  hear_message(code, 0, sent_payload, BLOCK_INDEX * BCH_LLRS, llr);

  nrpolar_bch_payload bch;
  expect_ok(nrpolar_descramble_i8(CELL_ID, BLOCK_INDEX * BCH_LLRS, llr, BCH_LLRS));
  expect_ok(nrpolar_decode_i8(decoder, code, NULL, llr, BCH_LLRS, payload, sizeof payload, NULL));
  expect_ok(nrpolar_bch_unpack(CELL_ID, L_MAX, 0, payload, sizeof payload, &bch));
  print_number("PBCH: frame ", bch.frame_number, 10, 1);
  print_bytes(", MIB", bch.mib, sizeof bch.mib);
}

static void search_slot(void) {
  static const uint8_t system_information[] = {0x12, 0x34, 0x56, 0x78, 0x9A};
  static const uint8_t grant[] = {0xC0, 0xFF, 0xEE, 0x01, 0x02, 0x30};
  hear_noise();
  hear_message(code_of(NRPOLAR_CHANNEL_DCI, 39, 8 * LLRS_PER_CCE), SI_RNTI, system_information, 0, llr);
  hear_message(code_of(NRPOLAR_CHANNEL_DCI, 44, 4 * LLRS_PER_CCE), C_RNTI, grant, 0,
               &llr[12 * LLRS_PER_CCE]);

  // Every place of aggregation levels 2, 4 and 8.
  enum { CANDIDATES = CCES / 2 + CCES / 4 + CCES / 8 };
  static const uint16_t sizes[] = {39, 44}, rntis[] = {C_RNTI, SI_RNTI};
  static nrpolar_pdcch_candidate candidates[CANDIDATES];
  static nrpolar_pdcch_hit hits[CANDIDATES];
  const int8_t *inputs[CANDIDATES];
  size_t count = 0, found;
  for (uint32_t level = 2; level <= 8; level *= 2) {
    for (uint32_t cce = 0; cce < CCES; cce += level, count++) {
      inputs[count] = &llr[cce * LLRS_PER_CCE];
      candidates[count] = (nrpolar_pdcch_candidate){
          .level = level, .first_cce = cce, .c_init = CELL_ID,
          .sizes = sizes, .size_count = COUNT(sizes), .rntis = rntis, .rnti_count = COUNT(rntis)};
    }
  }
  expect_ok(nrpolar_pdcch_search_i8(decoder, cache, NULL, count, candidates, inputs, hits, &found));

  for (const nrpolar_pdcch_hit *hit = hits; hit < &hits[found]; hit++) {
    print_number("DCI: level ", candidates[hit->candidate].level, 10, 1);
    print_number(", CCE ", candidates[hit->candidate].first_cce, 10, 1);
    print_number(", RNTI ", hit->result.rnti, 16, 4);
    print_number(", ", hit->payload_bits, 10, 1);
    print_bytes(" bits:", hit->payload, (hit->payload_bits + 7) / 8);
  }
}

int main(void) {
  expect_ok(nrpolar_decoder_init(decoder_memory, sizeof decoder_memory, 8, NRPOLAR_BACKEND_AUTO, &decoder));
  expect_ok(nrpolar_cache_init(cache_memory, sizeof cache_memory, CACHED_CODES, &cache));
  receive_pbch();
  search_slot();
  return 0;
}
