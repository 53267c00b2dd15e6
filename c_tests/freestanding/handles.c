// The functions that the freestanding library lacks, so that the harness can link to it on Linux.
// Nothing is freed, since a handle does not say whether it came from here.

#include <stdlib.h>

#include "nrpolar.h"

#define INIT(function, size, ...) function(malloc(size), size, __VA_ARGS__)

nrpolar_status nrpolar_code_new(uint32_t channel, uint32_t payload_bits, uint32_t coded_bits,
                                nrpolar_code **out) {
  return INIT(nrpolar_code_init, nrpolar_code_size(), channel, payload_bits, coded_bits, out);
}

nrpolar_status nrpolar_code_new_mother(uint32_t length, uint32_t payload_bits, uint32_t crc_bits,
                                       nrpolar_code **out) {
  return INIT(nrpolar_code_init_mother, nrpolar_code_size(), length, payload_bits, crc_bits, out);
}

nrpolar_status nrpolar_code_new_custom(uint32_t length, const uint8_t *is_information,
                                       uint32_t crc_bits, nrpolar_code **out) {
  return INIT(nrpolar_code_init_custom, nrpolar_code_size(), length, is_information, crc_bits, out);
}

nrpolar_status nrpolar_cache_new(size_t codes, nrpolar_cache **out) {
  return INIT(nrpolar_cache_init, nrpolar_cache_size(codes), codes, out);
}

nrpolar_status nrpolar_decoder_new(uint32_t max_list_size, uint32_t backend, nrpolar_decoder **out) {
  return INIT(nrpolar_decoder_init, nrpolar_decoder_size(max_list_size), max_list_size, backend, out);
}

void nrpolar_code_free(nrpolar_code *code) { (void)code; }
void nrpolar_cache_free(nrpolar_cache *cache) { (void)cache; }
void nrpolar_decoder_free(nrpolar_decoder *decoder) { (void)decoder; }
