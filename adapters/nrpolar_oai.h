// nrpolar with the conventions of OpenAirInterface: int16 LLRs in, a right-aligned integer out.
// docs/openairinterface.md says where the calls go.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NRPOLAR_OAI_H
#define NRPOLAR_OAI_H

#include "nrpolar_context.h"

// The calling thread's own context. The thread's first call allocates it, and it is freed when the thread
// ends. NULL if memory is short, which a decode reports as NRPOLAR_ERROR_NULL_POINTER.
static inline nrpolar_context *nrpolar_oai_thread(void) {
  return nrpolar_context_of_thread(NRPOLAR_CONTEXT_OAI, 0);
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
// The other arguments are the stack's. out receives the payload with its last bit in bit 0, or 0 if there is no
// message. The stack stops at 64 bits, and more is NRPOLAR_ERROR_PAYLOAD_BUFFER. nid may be NULL; it receives the low
// 16 bits of the CRC, from which sidelink derives its scrambling, or 0 if there is no message. For UCI on PUSCH, the
// level is the number of coded bits. A ones_flag that is not the standard's for the message type is
// NRPOLAR_ERROR_FLAGS, and so is NRPOLAR_FLAG_UNPACKED in the context.
static inline nrpolar_status nrpolar_oai_receive(nrpolar_context *context, const int16_t *input, uint64_t *out,
                                                 uint16_t *nid, uint8_t ones_flag, int8_t message_type,
                                                 uint16_t message_length, int aggregation_level, uint16_t rnti) {
  static const struct {
    uint16_t has_ones, channel, fixed_bits, bits_a_level;
  } types[] = {
      {0, NRPOLAR_CHANNEL_BCH, 864, 0},
      {1, NRPOLAR_CHANNEL_DCI, 0, 108},
      {0, NRPOLAR_CHANNEL_UCI, 0, 16},      // On PUCCH the level is the PRBs, whatever the symbols.
      {0, NRPOLAR_CHANNEL_PSBCH, 1782, 0},  // Of the 1784 that the stack may make, it sends these.
      {0, NRPOLAR_CHANNEL_UCI, 0, 1},
      {1, NRPOLAR_CHANNEL_SCI1, 0, 18},
      {1, NRPOLAR_CHANNEL_SCI1, 0, 2},  // The stack's SCI2 lacks the channel interleaver of TS 38.212, 8.4.4.
  };
  if (!context || !out) return NRPOLAR_ERROR_NULL_POINTER;
  if (message_type < 0 || message_type > NRPOLAR_OAI_SCI_MESSAGE_TYPE + 1) return NRPOLAR_ERROR_CHANNEL;
  // The table follows the stack's NR_POLAR_*_MESSAGE_TYPE where SCI is 5. Where it is 4, ones_flag tells it from UCI.
  const int row = message_type + (NRPOLAR_OAI_SCI_MESSAGE_TYPE == 4 && message_type >= 4 && ones_flag);
  if (types[row].has_ones != (ones_flag != 0) || (context->options.flags & NRPOLAR_FLAG_UNPACKED))
    return NRPOLAR_ERROR_FLAGS;
  // The stack does not pad a short DCI as the standard does, so none of its own would ever decode.
  if (message_length < 12) return NRPOLAR_ERROR_PAYLOAD_BITS;
  // No code has a level outside these bounds, and the product below could wrap round to a size that has one.
  if (aggregation_level < 0) return NRPOLAR_ERROR_TOO_FEW_CODED_BITS;
  if (aggregation_level > UINT16_MAX) return NRPOLAR_ERROR_TOO_MANY_CODED_BITS;
  const uint32_t coded_bits = types[row].fixed_bits + types[row].bits_a_level * (uint32_t)aggregation_level;

  const nrpolar_code *code;
  nrpolar_status status = nrpolar_cache_get(context->cache, types[row].channel, message_length, coded_bits, &code);
  if (status != NRPOLAR_OK) return status;
  nrpolar_options options = context->options;
  options.rnti = rnti;
  uint8_t bytes[8] = {0};
  status = nrpolar_decode_i16(context->decoder, code, &options, input, coded_bits, bytes, 8, &context->result);
  if (status < 0) return status;
  uint64_t left_aligned = 0;
  for (size_t i = 0; i < 8; i++) left_aligned = left_aligned << 8 | bytes[i];
  *out = left_aligned >> (64 - message_length);
  if (nid) *nid = (uint16_t)context->result.crc;
  return status;
}

#endif  // NRPOLAR_OAI_H
