// nrpolar with the conventions of OpenAirInterface: int16 LLRs in, a right-aligned integer out.
// docs/openairinterface.md says where the calls go.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NRPOLAR_OAI_H
#define NRPOLAR_OAI_H

#include "nrpolar_context.h"

// The bytes of the longest payload: UCI of 1706 bits.
#define NRPOLAR_OAI_MAX_PAYLOAD_BYTES 214

// For a caller that keeps its own codes and options, or has a payload of over 64 bits.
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
  for (size_t i = 0; i < used_words; i++) {
    uint64_t integer = 0;
    for (size_t k = 8 * i; k < bytes && k < 8 * i + 8; k++) {
      const size_t last = bytes - 1 - k;
      const uint64_t pair = (last > 0 ? payload[last - 1] * 256u : 0u) + payload[last];
      integer |= (pair >> padding & 0xFF) << (8 * (k % 8));
    }
    words[i] = integer;
  }
  return status;
}

// Makes a context for OpenAirInterface, whose LLRs are weighted by the channel and positive for bit 0.
// Free it with nrpolar_context_free.
static inline nrpolar_status nrpolar_oai_new(size_t codes, nrpolar_context **out) {
  return nrpolar_context_new(codes, 0, out);
}

// The calling thread's own context. The thread's first call allocates it, and it is freed when the thread
// ends. NULL if memory is short, which a decode reports as NRPOLAR_ERROR_NULL_POINTER.
static inline nrpolar_context *nrpolar_oai_thread(void) {
  return nrpolar_context_of_thread(NRPOLAR_CONTEXT_OAI, nrpolar_oai_new);
}

// The stack's number for first-stage SCI; the second stage has the next. Commits that have both sidelink and UCI on
// PUSCH moved it from 4 to 5, so include this header after the stack's own.
#if defined(NR_POLAR_SCI_MESSAGE_TYPE) && NR_POLAR_SCI_MESSAGE_TYPE == 5
#define NRPOLAR_OAI_SCI_MESSAGE_TYPE 5
#else
#define NRPOLAR_OAI_SCI_MESSAGE_TYPE 4
#endif

// Takes the place of polar_decoder_int16 and of the comparison of its return value: NRPOLAR_OK is a
// match, and a negative status is a mistake in the call. Only a DCI uses rnti.
//
// The other arguments are the stack's. out is one word, since the stack stops at 64 bits; more is
// NRPOLAR_ERROR_PAYLOAD_BUFFER. nid may be NULL; it receives the low 16 bits of the CRC, from which sidelink derives
// its scrambling, or 0 if there is no message. A ones_flag that is not the standard's for the message type is
// NRPOLAR_ERROR_FLAGS. For UCI on PUSCH, the level is the number of coded bits.
static inline nrpolar_status nrpolar_oai_receive(nrpolar_context *context, const int16_t *input, uint64_t *out,
                                                 uint16_t *nid, uint8_t ones_flag, int8_t message_type,
                                                 uint16_t message_length, int aggregation_level, uint16_t rnti) {
  // By the stack's NR_POLAR_*_MESSAGE_TYPE. Type 4 can be UCI on PUSCH or SCI, and ones_flag tells them apart.
  static const struct {
    int type, has_ones;
    uint32_t channel, fixed_bits, bits_a_level;
  } types[] = {
      {0, 0, NRPOLAR_CHANNEL_BCH, 864, 0},
      {1, 1, NRPOLAR_CHANNEL_DCI, 0, 108},
      {2, 0, NRPOLAR_CHANNEL_UCI, 0, 16},      // On PUCCH the level is the PRBs, whatever the symbols.
      {3, 0, NRPOLAR_CHANNEL_PSBCH, 1782, 0},  // Of the 1784 that the stack may make, it sends these.
      {4, 0, NRPOLAR_CHANNEL_UCI, 0, 1},
      {NRPOLAR_OAI_SCI_MESSAGE_TYPE, 1, NRPOLAR_CHANNEL_SCI1, 0, 18},
      // The stack's SCI2 lacks the channel interleaver of TS 38.212, 8.4.4, as SCI1 does. For a standard SCI2,
      // use nrpolar_oai_decode with NRPOLAR_CHANNEL_SCI2.
      {NRPOLAR_OAI_SCI_MESSAGE_TYPE + 1, 1, NRPOLAR_CHANNEL_SCI1, 0, 2},
  };
  if (message_type < 0 || message_type > NRPOLAR_OAI_SCI_MESSAGE_TYPE + 1) return NRPOLAR_ERROR_CHANNEL;
  size_t kind = 0;
  while (types[kind].type != message_type || types[kind].has_ones != (ones_flag != 0))
    if (++kind == sizeof types / sizeof *types) return NRPOLAR_ERROR_FLAGS;
  // The stack does not pad a short DCI as the standard does, so none of its own would ever decode.
  if (message_length < 12) return NRPOLAR_ERROR_PAYLOAD_BITS;
  // No code has a level outside these bounds, and the product below could wrap round to a size that has one.
  if (aggregation_level < 0) return NRPOLAR_ERROR_TOO_FEW_CODED_BITS;
  if (aggregation_level > UINT16_MAX) return NRPOLAR_ERROR_TOO_MANY_CODED_BITS;
  const uint32_t coded_bits = types[kind].fixed_bits + types[kind].bits_a_level * (uint32_t)aggregation_level;

  const nrpolar_code *code;
  nrpolar_options options;
  nrpolar_status status =
      nrpolar_context_prepare(context, types[kind].channel, message_length, coded_bits, &code, &options);
  if (status != NRPOLAR_OK) return status;
  // On a weak PBCH, a long list takes longer than the stack's own decoder. Shorter lists go first, which is
  // safe behind 24 CRC bits.
  if (types[kind].channel == NRPOLAR_CHANNEL_BCH && options.list_size > 8) options.flags |= NRPOLAR_FLAG_ADAPTIVE;
  status =
      nrpolar_oai_decode(context->decoder, code, &options, rnti, input, coded_bits, out, 1, &context->result);
  if (status >= 0 && nid) *nid = (uint16_t)context->result.crc;
  return status;
}

// The same without nid, and with a level that wraps above 255, as it does in most versions of the stack.
static inline nrpolar_status nrpolar_oai_decoder_int16(nrpolar_context *context, const int16_t *input,
                                                       uint64_t *out, uint8_t ones_flag, int8_t message_type,
                                                       uint16_t message_length, uint8_t aggregation_level,
                                                       uint16_t rnti) {
  return nrpolar_oai_receive(context, input, out, NULL, ones_flag, message_type, message_length,
                             aggregation_level, rnti);
}

#endif  // NRPOLAR_OAI_H
