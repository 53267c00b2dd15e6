// nrpolar with the conventions of OpenAirInterface: int16 LLRs in, a right-aligned integer out.
// Copy this file into the stack. docs/replacing-a-decoder.md says where the calls go.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NRPOLAR_OAI_H
#define NRPOLAR_OAI_H

#include <nrpolar.h>

// The bytes of the longest payload: UCI of 1706 bits.
#define NRPOLAR_OAI_MAX_PAYLOAD_BYTES 214

// Takes the place of the stack's decoder and of its comparison with the RNTI: NRPOLAR_OK is a match.
//
// words receives the payload of A bits as one integer, the last bit in bit 0 of words[0]. It must
// hold (A + 63) / 64 words, the lowest first; any surplus is not touched.
//
// rnti replaces options->rnti. Known bits in the options are packed, as in nrpolar.h, and
// NRPOLAR_FLAG_UNPACKED is an error. result may be NULL.
static inline nrpolar_status nrpolar_oai_decode(nrpolar_decoder *decoder, const nrpolar_code *code,
                                                const nrpolar_options *options, uint16_t rnti,
                                                const int16_t *llr, size_t llr_len, uint64_t *words,
                                                size_t words_len, nrpolar_result *result) {
  if (!options || !words) return NRPOLAR_ERROR_NULL_POINTER;
  if (options->flags & NRPOLAR_FLAG_UNPACKED) return NRPOLAR_ERROR_FLAGS;
  nrpolar_code_info info;
  nrpolar_status status = nrpolar_code_get_info(code, &info);
  if (status < 0) return status;
  const size_t bits = info.payload_bits, bytes = (bits + 7) / 8, used_words = (bits + 63) / 64;
  if (words_len < used_words) return NRPOLAR_ERROR_PAYLOAD_BUFFER;

  nrpolar_options for_rnti = *options;
  for_rnti.rnti = rnti;
  uint8_t payload[NRPOLAR_OAI_MAX_PAYLOAD_BYTES];
  status = nrpolar_decode_i16(decoder, code, &for_rnti, llr, llr_len, payload, bytes, result);
  if (status < 0) return status;

  // Byte k of the integer is the k-th byte from the payload's end, once the padding is shifted out.
  const size_t padding = 8 * bytes - bits;
  for (size_t i = 0; i < used_words; i++) words[i] = 0;
  for (size_t k = 0; k < bytes; k++) {
    const size_t last = bytes - 1 - k;
    const uint64_t pair = (last > 0 ? payload[last - 1] * 256u : 0u) + payload[last];
    words[k / 8] |= (pair >> padding & 0xFF) << (8 * (k % 8));
  }
  return status;
}

#endif  // NRPOLAR_OAI_H
