// nrpolar with the conventions of srsRAN 4G: int8 LLRs or weighted symbols in, one bit a byte out.
// docs/srsran.md says where the calls go.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NRPOLAR_SRSRAN_H
#define NRPOLAR_SRSRAN_H

#include <string.h>

#include "nrpolar_context.h"

// The calling thread's own context, with NRPOLAR_FLAG_NEGATE, since the stack's demapper makes bit 1 positive. The
// thread's first call allocates it, and it is freed when the thread ends. NULL if memory is short, which a decode
// reports as NRPOLAR_ERROR_NULL_POINTER.
static inline nrpolar_context *nrpolar_srsran4g_thread(void) {
  return nrpolar_context_of_thread(NRPOLAR_CONTEXT_SRSRAN4G, NRPOLAR_FLAG_NEGATE);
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
//
// srsRAN 4G equalises its downlink by zero forcing, so with that stack's own context, BCH and DCI are decoded
// under NRPOLAR_FLAG_UNWEIGHTED. The calls on weighted symbols, below, lose fewer messages.
static inline nrpolar_status nrpolar_srsran_receive(nrpolar_context *context, uint32_t channel, uint16_t rnti,
                                                    const int8_t *llr, uint32_t coded_bits, uint8_t *bits,
                                                    uint32_t payload_bits) {
  if (!context) return NRPOLAR_ERROR_NULL_POINTER;
  const nrpolar_code *code;
  const nrpolar_status status = nrpolar_cache_get(context->cache, channel, payload_bits, coded_bits, &code);
  if (status != NRPOLAR_OK) return status;
  nrpolar_options options = context->options;
  options.flags |= NRPOLAR_FLAG_UNPACKED;
  options.rnti = rnti;
  if ((channel == NRPOLAR_CHANNEL_BCH || channel == NRPOLAR_CHANNEL_DCI) &&
      context == nrpolar_context_thread_slots[NRPOLAR_CONTEXT_SRSRAN4G])
    options.flags |= NRPOLAR_FLAG_UNWEIGHTED;
  return nrpolar_decode_i8(context->decoder, code, &options, llr, coded_bits, bits, payload_bits, &context->result);
}

// The calls below take weighted symbols: each QPSK symbol as received, times the conjugate of its channel
// estimate, with the real part first. Those are LLRs already, still scrambled and positive for bit 0, so the
// context's flags for the stack's equaliser and demapper do not apply.
static inline nrpolar_options nrpolar_context_options_for_symbols(const nrpolar_context *context) {
  nrpolar_options options = context->options;
  options.flags &= ~(uint32_t)(NRPOLAR_FLAG_NEGATE | NRPOLAR_FLAG_UNWEIGHTED);
  options.flags |= NRPOLAR_FLAG_UNPACKED;
  return options;
}

// Takes the place of everything from the PBCH's equaliser to its CRC check. llr has the 432 weighted symbols,
// and is descrambled in place. v is the SS/PBCH block index's part in TS 38.211, 7.3.3.1: its last two bits
// if L_max is 4, and otherwise its last three. bits receives 32 bits, one a byte, or zeros if there is no message.
static inline nrpolar_status nrpolar_srsran4g_receive_pbch(nrpolar_context *context, uint32_t cell_id, uint32_t v,
                                                           float *llr, uint8_t *bits) {
  enum { PAYLOAD_BITS = 32, CODED_BITS = 864 };
  if (cell_id > 1007) return NRPOLAR_ERROR_CELL_ID;
  if (v > 7) return NRPOLAR_ERROR_BCH_FIELD;
  if (!context || !bits) return NRPOLAR_ERROR_NULL_POINTER;
  const nrpolar_code *code;
  nrpolar_status status = nrpolar_cache_get(context->cache, NRPOLAR_CHANNEL_BCH, PAYLOAD_BITS, CODED_BITS, &code);
  if (status == NRPOLAR_OK) status = nrpolar_descramble_f32(cell_id, v * CODED_BITS, llr, CODED_BITS);
  if (status != NRPOLAR_OK) return status;
  const nrpolar_options options = nrpolar_context_options_for_symbols(context);
  return nrpolar_decode_f32(context->decoder, code, &options, llr, CODED_BITS, bits, PAYLOAD_BITS, &context->result);
}

// An attempt is one DCI size at one PDCCH candidate. This is the most that TS 38.213, 10.1, asks of a slot.
#define NRPOLAR_SRSRAN4G_MAX_ATTEMPTS 44

// Collects a slot's attempts as the stack walks through its search spaces, for one nrpolar_pdcch_search_f32.
// It takes 320 KB, most of which a slot never touches.
typedef struct nrpolar_srsran4g_search {
  // Written by nrpolar_srsran4g_search_run: the DCIs, with one bit a byte, and for each the attempt that found
  // it. Attempts count from 0 in the order in which they were added.
  size_t found;
  nrpolar_pdcch_hit hits[NRPOLAR_SRSRAN4G_MAX_ATTEMPTS];
  uint32_t attempt_of_hit[NRPOLAR_SRSRAN4G_MAX_ATTEMPTS];

  // The rest is not part of the interface.
  uint32_t attempt_count, candidate_count, llr_count;
  uint16_t rnti;
  nrpolar_pdcch_candidate candidates[NRPOLAR_SRSRAN4G_MAX_ATTEMPTS];
  const float *llrs[NRPOLAR_SRSRAN4G_MAX_ATTEMPTS];
  // For each candidate, its sizes, and the attempt that first asked for each.
  uint16_t sizes[NRPOLAR_SRSRAN4G_MAX_ATTEMPTS][NRPOLAR_SRSRAN4G_MAX_ATTEMPTS];
  uint8_t attempts[NRPOLAR_SRSRAN4G_MAX_ATTEMPTS][NRPOLAR_SRSRAN4G_MAX_ATTEMPTS];
  float llr_pool[NRPOLAR_SRSRAN4G_MAX_ATTEMPTS * 16 * 108];
} nrpolar_srsran4g_search;

// Begins a slot's search for one RNTI. The search needs no other initialisation, and must not be NULL.
static inline void nrpolar_srsran4g_search_start(nrpolar_srsran4g_search *search, uint16_t rnti) {
  search->found = search->attempt_count = search->candidate_count = search->llr_count = 0;
  search->rnti = rnti;
}

// Adds an attempt. The arguments are those of nrpolar_pdcch_candidate: level is 1, 2, 4, 8 or 16, and not the
// stack's logarithm. Write the candidate's 54 * level weighted symbols to *llr, unless that is NULL: then an
// earlier attempt has brought them. After an error nothing has been added.
static inline nrpolar_status nrpolar_srsran4g_search_add(nrpolar_srsran4g_search *search, uint32_t coreset,
                                                         uint32_t level, uint32_t first_cce, uint32_t c_init,
                                                         uint32_t payload_bits, float **llr) {
  if (!search || !llr) return NRPOLAR_ERROR_NULL_POINTER;
  *llr = NULL;
  if (level == 0 || level > 16 || (level & (level - 1)) != 0) return NRPOLAR_ERROR_AGGREGATION_LEVEL;
  if (payload_bits == 0 || payload_bits > sizeof search->hits->payload) return NRPOLAR_ERROR_PAYLOAD_BITS;
  if (search->attempt_count == NRPOLAR_SRSRAN4G_MAX_ATTEMPTS) return NRPOLAR_ERROR_OUT_OF_MEMORY;

  uint32_t index = 0;
  nrpolar_pdcch_candidate *candidate = search->candidates;
  for (; index < search->candidate_count; index++, candidate++)
    if (candidate->first_cce == first_cce && candidate->level == level && candidate->coreset == coreset &&
        candidate->c_init == c_init)
      break;
  if (index == search->candidate_count) {
    memset(candidate, 0, sizeof *candidate);
    candidate->level = level;
    candidate->first_cce = first_cce;
    candidate->coreset = coreset;
    candidate->c_init = c_init;
    candidate->sizes = search->sizes[index];
    candidate->rntis = &search->rnti;
    candidate->rnti_count = 1;
    search->llrs[index] = *llr = search->llr_pool + search->llr_count;
    search->llr_count += 108 * level;
    search->candidate_count++;
  }

  // Where two search spaces ask for the same attempt, the first keeps it, as in the stack.
  size_t size = 0;
  while (size < candidate->size_count && candidate->sizes[size] != payload_bits) size++;
  if (size == candidate->size_count) {
    search->sizes[index][size] = (uint16_t)payload_bits;
    search->attempts[index][size] = (uint8_t)search->attempt_count;
    candidate->size_count++;
  }
  search->attempt_count++;
  return NRPOLAR_OK;
}

// Decodes all attempts, and gives each transmission once. Returns NRPOLAR_OK, also if nothing is found, or an
// error. Results are in the hits, and not in the context.
static inline nrpolar_status nrpolar_srsran4g_search_run(nrpolar_srsran4g_search *search,
                                                         nrpolar_context *context) {
  if (!search) return NRPOLAR_ERROR_NULL_POINTER;
  search->found = 0;
  if (!context) return NRPOLAR_ERROR_NULL_POINTER;
  const nrpolar_options options = nrpolar_context_options_for_symbols(context);
  const nrpolar_status status =
      nrpolar_pdcch_search_f32(context->decoder, context->cache, &options, search->candidate_count,
                               search->candidates, search->llrs, search->hits, &search->found);
  for (size_t i = 0; i < search->found; i++) {
    const nrpolar_pdcch_hit *hit = &search->hits[i];
    size_t size = 0;
    while (search->sizes[hit->candidate][size] != hit->payload_bits) size++;
    search->attempt_of_hit[i] = search->attempts[hit->candidate][size];
  }
  return status;
}

#endif  // NRPOLAR_SRSRAN_H
