// One slot's blind search of a CORESET: a batch for each aggregation level, three RNTIs at once.
//
//   cc pdcch_search.c $(pkg-config --cflags --libs nrpolar)
//
// The candidates here are slices of one buffer. A real receiver descrambles each into its own, since
// the scrambling sequence starts anew with every candidate.
#include <nrpolar.h>
#include <string.h>

#include "air.h"

enum { CCES = 16, CCE_BITS = 108, LEVELS = 4, DCI_BITS = 39, DCI_BYTES = (DCI_BITS + 7) / 8 };
enum { SI_RNTI = 0xFFFF, P_RNTI = 0xFFFE, C_RNTI = 0x4601, ANOTHER_USER = 0x4602 };

typedef struct {
  int level;  // The aggregation level is 1 << level.
  int first_cce;
  uint16_t rnti;
  uint8_t payload[DCI_BYTES];
} dci;

// In the order of the search. The last is not ours.
static const dci SENT[] = {
    {1, 2, C_RNTI, {0xC0, 0xFF, 0xEE, 0x12, 0x34}},
    {3, 8, SI_RNTI, {0x0B, 0xAD, 0xCA, 0xFE, 0x56}},
    {2, 4, ANOTHER_USER, {0x12, 0x34, 0x56, 0x78, 0x9A}},
};

// Decodes every candidate of one aggregation level, and returns how many DCIs it wrote to found.
static size_t search(nrpolar_decoder *decoder, const nrpolar_code *code, int level, const int8_t *coreset,
                     dci *found) {
  static const uint16_t rntis[] = {SI_RNTI, P_RNTI, C_RNTI};
  nrpolar_options options;
  nrpolar_options_default(&options);
  options.rntis = rntis;
  options.rnti_count = sizeof rntis / sizeof *rntis;

  const int candidates = CCES >> level, coded_bits = CCE_BITS << level;
  const int8_t *llrs[CCES];
  uint8_t *payloads[CCES];
  dci tried[CCES];
  nrpolar_result results[CCES];
  for (int i = 0; i < candidates; i++) {
    tried[i] = (dci){.level = level, .first_cce = i << level};
    llrs[i] = coreset + i * coded_bits;
    payloads[i] = tried[i].payload;
  }
  or_exit(nrpolar_decode_batch_i8(decoder, code, &options, candidates, llrs, coded_bits, payloads, DCI_BYTES,
                                  results));

  size_t count = 0;
  for (int i = 0; i < candidates; i++) {
    if (results[i].status != NRPOLAR_OK) continue;
    tried[i].rnti = results[i].rnti;
    found[count++] = tried[i];
    printf("RNTI %04x at CCE %d, aggregation level %d, mismatch %.2f\n", results[i].rnti, i << level,
           1 << level, results[i].mismatch);
  }
  return count;
}

static int same(const dci *a, const dci *b) {
  return a->level == b->level && a->first_cce == b->first_cce && a->rnti == b->rnti &&
         memcmp(a->payload, b->payload, DCI_BYTES) == 0;
}

int main(void) {
  // Once, when the search space is configured.
  nrpolar_code *codes[LEVELS];
  nrpolar_decoder *decoder;
  for (int level = 0; level < LEVELS; level++)
    or_exit(nrpolar_code_new(NRPOLAR_CHANNEL_DCI, DCI_BITS, CCE_BITS << level, &codes[level]));
  or_exit(nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder));

  int8_t coreset[CCES * CCE_BITS];
  air_noise(coreset, sizeof coreset);
  for (const dci *sent = SENT; sent < SENT + sizeof SENT / sizeof *SENT; sent++)
    air_send(codes[sent->level], sent->rnti, sent->payload, DCI_BYTES, 20,
             coreset + sent->first_cce * CCE_BITS);

  // Every slot.
  dci found[2 * CCES];
  size_t count = 0;
  for (int level = 0; level < LEVELS; level++)
    count += search(decoder, codes[level], level, coreset, found + count);

  nrpolar_decoder_free(decoder);
  for (int level = 0; level < LEVELS; level++) nrpolar_code_free(codes[level]);
  return count == 2 && same(&found[0], &SENT[0]) && same(&found[1], &SENT[1]) ? EXIT_SUCCESS : EXIT_FAILURE;
}
