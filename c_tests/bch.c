// Between the 32 bits of the BCH and their meaning.

#include "random.h"
#include "support.h"

TEST(a_known_broadcast_unpacks_and_packs_again) {
  const uint8_t payload[4] = {0x30, 0xA3, 0x97, 0xB4};
  nrpolar_bch_payload fields;
  CHECK_OK(nrpolar_bch_unpack(500, 8, 0, payload, 4, &fields));
  CHECK_EQUAL(fields.frame_number, 978);

  uint8_t expected[33], found[33];
  memset(expected, UNTOUCHED, sizeof expected);
  memset(found, UNTOUCHED, sizeof found);
  memcpy(expected, payload, 4);
  CHECK_OK(nrpolar_bch_pack(500, 8, 0, &fields, found, sizeof found));
  CHECK_BYTES(found, expected, sizeof found);
  unpack_bits(payload, 32, expected);
  CHECK_OK(nrpolar_bch_pack(500, 8, NRPOLAR_FLAG_UNPACKED, &fields, found, sizeof found));
  CHECK_BYTES(found, expected, sizeof found);
}

TEST(every_broadcast_field_survives_packing) {
  static const uint32_t max_blocks[] = {4, 8, 10, 20, 64};
  uint64_t random = 1;
  for (uint16_t frame_number = 0; frame_number < 1024; frame_number++) {
    uint64_t bits = random_next(&random);
    uint32_t cell_id = frame_number % 1008, l_max = max_blocks[frame_number % COUNT(max_blocks)];
    uint32_t flags = bits >> 63 ? NRPOLAR_FLAG_UNPACKED : 0;
    set_case("frame %u, L_max %u, flags %u", frame_number, l_max, flags);
    nrpolar_bch_payload sent = {.frame_number = frame_number, .half_frame = bits & 1,
                                .block_index = (bits >> 1 & 63) % (l_max > 8 ? l_max : 64),
                                .k_ssb_msb = bits >> 7 & 1,
                                .reserved_bits = bits >> 8 & (l_max == 10 ? 1 : 3)}, found;
    random_payload(&random, sent.mib, 24);

    uint8_t payload[32];
    CHECK_OK(nrpolar_bch_pack(cell_id, l_max, flags, &sent, payload, sizeof payload));
    CHECK_OK(nrpolar_bch_unpack(cell_id, l_max, flags, payload, sizeof payload, &found));
    CHECK_EQUAL(found.frame_number, frame_number);
    CHECK_EQUAL(found.mib[0], (sent.mib[0] & 0x81) | frame_number >> 4 << 1);
    CHECK_BYTES(found.mib + 1, sent.mib + 1, 2);
    CHECK_EQUAL(found.half_frame, sent.half_frame);
    CHECK_EQUAL(found.block_index, l_max > 8 ? sent.block_index & ~7 : 0);
    CHECK_EQUAL(found.k_ssb_msb, l_max == 64 ? 0 : sent.k_ssb_msb);
    CHECK_EQUAL(found.reserved_bits, l_max >= 20 ? 0 : sent.reserved_bits);
  }
}

TEST(a_wrong_broadcast_argument_gets_its_error_and_writes_nothing) {
  static const struct {
    uint32_t cell_id, max_blocks, flags;
    size_t payload_len;
    nrpolar_status error;
  } either_way[] = {
      {1008, 8, 0, 4, NRPOLAR_ERROR_CELL_ID},
      {65536, 8, 0, 4, NRPOLAR_ERROR_CELL_ID},
      {1, 0, 0, 4, NRPOLAR_ERROR_MAX_BLOCKS},
      {1, 16, 0, 4, NRPOLAR_ERROR_MAX_BLOCKS},
      {1, 8, 1u << 31, 4, NRPOLAR_ERROR_FLAGS},
      {1, 8, 0, 3, NRPOLAR_ERROR_PAYLOAD_BUFFER},
      {1, 8, NRPOLAR_FLAG_UNPACKED, 31, NRPOLAR_ERROR_PAYLOAD_BUFFER},
  };
  static const nrpolar_bch_payload valid, out_of_range[] = {
      {.frame_number = 1024}, {.half_frame = 2}, {.k_ssb_msb = 2}, {.reserved_bits = 4},
      {.block_index = 64},
  };
  static const uint8_t zeros[32], last_is_two[32] = {[31] = 2};
  struct {
    nrpolar_bch_payload fields;
    uint8_t payload[32];
  } out;
  memset(&out, UNTOUCHED, sizeof out);

  CHECK_ERROR(nrpolar_bch_unpack(1, 8, 0, NULL, 4, &out.fields), NULL_POINTER);
  CHECK_ERROR(nrpolar_bch_unpack(1, 8, 0, zeros, 4, NULL), NULL_POINTER);
  CHECK_ERROR(nrpolar_bch_unpack(1, 8, NRPOLAR_FLAG_UNPACKED, last_is_two, 32, &out.fields), BIT_VALUE);
  CHECK_ERROR(nrpolar_bch_pack(1, 8, 0, NULL, out.payload, 4), NULL_POINTER);
  CHECK_ERROR(nrpolar_bch_pack(1, 8, 0, &valid, NULL, 4), NULL_POINTER);
  for (size_t index = 0; index < COUNT(either_way); index++) {
    set_case("case %zu", index);
    uint32_t cell_id = either_way[index].cell_id, l_max = either_way[index].max_blocks;
    uint32_t flags = either_way[index].flags;
    size_t length = either_way[index].payload_len;
    nrpolar_status error = either_way[index].error;
    CHECK_STATUS(nrpolar_bch_unpack(cell_id, l_max, flags, zeros, length, &out.fields), error);
    CHECK_STATUS(nrpolar_bch_pack(cell_id, l_max, flags, &valid, out.payload, length), error);
  }
  for (size_t index = 0; index < COUNT(out_of_range); index++) {
    set_case("field %zu", index);
    uint32_t l_max = out_of_range[index].block_index != 0 ? 64 : 8;
    CHECK_ERROR(nrpolar_bch_pack(1, l_max, 0, &out_of_range[index], out.payload, 4), BCH_FIELD);
  }
  CHECK(is_filled(&out, sizeof out, UNTOUCHED));
}
