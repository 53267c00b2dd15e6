// nrpolar with the conventions of srsRAN 4G and srsRAN Project: int8 LLRs in, one bit a byte out.
// Copy this file into the stack. docs/replacing-a-decoder.md says where the calls go.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NRPOLAR_SRSRAN_H
#define NRPOLAR_SRSRAN_H

#include <nrpolar.h>

// For srsRAN 4G only, whose demapper makes bit 1 positive. -128 becomes 127, where a plain negation
// would leave it with the wrong sign. Call it before descrambling, which negates too.
static inline void nrpolar_srsran4g_negate(int8_t *llr, size_t llr_len) {
  for (size_t i = 0; i < llr_len; i++) llr[i] = (int8_t)(llr[i] == INT8_MIN ? INT8_MAX : -llr[i]);
}

// Takes the place of rate recovery, decoding, deinterleaving, RNTI masking and the CRC check.
// NRPOLAR_OK is the stack's "CRC passed". bits receives the payload without its CRC.
//
// Positive LLRs must mean bit 0. rnti replaces options->rnti. Known bits in the options are one a
// byte too. result may be NULL.
static inline nrpolar_status nrpolar_srsran_decode(nrpolar_decoder *decoder, const nrpolar_code *code,
                                                   const nrpolar_options *options, uint16_t rnti,
                                                   const int8_t *llr, size_t llr_len, uint8_t *bits,
                                                   size_t bits_len, nrpolar_result *result) {
  if (!options) return NRPOLAR_ERROR_NULL_POINTER;
  nrpolar_options unpacked = *options;
  unpacked.flags |= NRPOLAR_FLAG_UNPACKED;
  unpacked.rnti = rnti;
  return nrpolar_decode_i8(decoder, code, &unpacked, llr, llr_len, bits, bits_len, result);
}

#endif  // NRPOLAR_SRSRAN_H
