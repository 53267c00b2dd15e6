// nrpolar with the conventions of srsRAN 4G and srsRAN Project: int8 LLRs in, one bit a byte out.
// docs/srsran.md says where the calls go.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NRPOLAR_SRSRAN_H
#define NRPOLAR_SRSRAN_H

#include "nrpolar_context.h"

// For a caller that keeps its own codes and options: makes srsRAN 4G's LLRs positive for bit 0. -128
// becomes 127, where a plain negation would leave it with the wrong sign. Call it before descrambling,
// which negates too, and never for a context from nrpolar_srsran4g_new.
static inline void nrpolar_srsran4g_negate(int8_t *llr, size_t llr_len) {
  for (size_t i = 0; i < llr_len; i++) llr[i] = (int8_t)(llr[i] == INT8_MIN ? INT8_MAX : -llr[i]);
}

// For such a caller: rate recovery, decoding, deinterleaving, RNTI masking and the CRC check.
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

// Makes a context for srsRAN 4G, whose demapper makes bit 1 positive, and whose downlink is equalised by
// zero forcing and not weighted by the channel. Free it with nrpolar_context_free.
static inline nrpolar_status nrpolar_srsran4g_new(size_t codes, nrpolar_context **out) {
  const nrpolar_status status = nrpolar_context_new(codes, NRPOLAR_FLAG_NEGATE, out);
  if (status == NRPOLAR_OK) (*out)->downlink_flags = NRPOLAR_FLAG_UNWEIGHTED;
  return status;
}

// The calling thread's own context. The thread's first call allocates it, and it is freed when the thread
// ends. NULL if memory is short, which a decode reports as NRPOLAR_ERROR_NULL_POINTER.
static inline nrpolar_context *nrpolar_srsran4g_thread(void) {
  return nrpolar_context_of_thread(NRPOLAR_CONTEXT_SRSRAN4G, nrpolar_srsran4g_new);
}

// Call it before srsRAN 4G's descrambler, which cannot negate -128 and would leave it with the wrong
// sign. It makes that value -127.
static inline void nrpolar_srsran4g_clamp(int8_t *llr, size_t llr_len) {
  for (size_t i = 0; i < llr_len; i++) llr[i] = (int8_t)(llr[i] == INT8_MIN ? -INT8_MAX : llr[i]);
}

// Takes the place of everything from the descrambler to the CRC check. NRPOLAR_OK is the stack's "CRC
// passed", and a negative status is a mistake in the call.
//
// llr has the coded bits of all blocks, with the stack's own sign. bits receives the payload without
// its CRC, one bit a byte, or zeros if there is no message. Only a DCI uses rnti.
static inline nrpolar_status nrpolar_srsran_receive(nrpolar_context *context, uint32_t channel, uint16_t rnti,
                                                    const int8_t *llr, uint32_t coded_bits, uint8_t *bits,
                                                    uint32_t payload_bits) {
  const nrpolar_code *code;
  nrpolar_options options;
  const nrpolar_status status =
      nrpolar_context_prepare(context, channel, payload_bits, coded_bits, &code, &options);
  if (status != NRPOLAR_OK) return status;
  return nrpolar_srsran_decode(context->decoder, code, &options, rnti, llr, coded_bits, bits, payload_bits,
                               &context->result);
}

#endif  // NRPOLAR_SRSRAN_H
