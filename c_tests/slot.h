// What the tests of the blind search share: a CORESET, its candidates, and the DCIs sent in it.

#ifndef SLOT_H
#define SLOT_H

#include "support.h"

enum { CCE_BITS = 108, SLOT_CCES = 16, MAX_CANDIDATES = 2 * SLOT_CCES - 1, TEST_C_INIT = 500 };

typedef struct {
  uint32_t level, first_cce, payload_bits;
  uint16_t rnti;
  uint8_t payload[140];  // Packed, and then zeros.
} dci;

typedef struct {
  frame coreset;  // Scrambled.
  size_t count;
  nrpolar_pdcch_candidate candidates[MAX_CANDIDATES];
} slot;

// Noise of up to 63 steps, and the first `per_level` aligned candidates of each level, from level 1 up.
// They watch TEST_RNTI and one more. Only integers make the noise, so it is the same on every machine.
void make_slot(slot *made, size_t per_level, const uint16_t *sizes, size_t size_count, uint64_t seed);

// Adds a DCI to the noise. An amplitude of 64 is the most, and leaves no sign wrong.
void send_dci(slot *in, const dci *sent, int amplitude);

// Points each entry of `llrs` to its candidate's part of a CORESET of this type.
void point_to_candidates(const slot *in, llr_type type, const void *coreset, const void **llrs);

nrpolar_status search_as(llr_type type, nrpolar_decoder *decoder, nrpolar_cache *cache,
                         const nrpolar_options *options, size_t count,
                         const nrpolar_pdcch_candidate *candidates, const void *const *llrs,
                         nrpolar_pdcch_hit *hits, size_t *found);

// Searches the slot as this type, with a cache of its own, and returns how many hits it filled.
size_t search_slot(const slot *in, llr_type type, nrpolar_decoder *decoder, const nrpolar_options *options,
                   nrpolar_pdcch_hit *hits);

// Fails unless the hit, with a packed payload, is this DCI at its own place.
void check_hit(const slot *in, const nrpolar_pdcch_hit *hit, const dci *sent);

bool hits_are_equal(const nrpolar_pdcch_hit *a, const nrpolar_pdcch_hit *b, size_t count);

#endif
