// Uplink control whose size changes from slot to slot, decoded in static memory.
//
//   cc uci_no_allocator.c $(pkg-config --cflags --libs nrpolar)
#include <nrpolar.h>
#include <string.h>

#include "air.h"

enum { MAX_PAYLOAD_BYTES = 50, MAX_CODED_BITS = 1600 };

// One pair for each thread. Nothing here needs freeing.
static _Alignas(NRPOLAR_MEMORY_ALIGNMENT) uint8_t code_memory[NRPOLAR_CODE_SIZE_MAX];
static _Alignas(NRPOLAR_MEMORY_ALIGNMENT) uint8_t decoder_memory[NRPOLAR_DECODER_SIZE_MAX];

// Returns whether the report came through.
static int receive(nrpolar_decoder *decoder, uint32_t payload_bytes, uint32_t coded_bits) {
  // The new code takes the place of the last slot's.
  nrpolar_code *code;
  or_exit(nrpolar_code_init(code_memory, sizeof code_memory, NRPOLAR_CHANNEL_UCI, 8 * payload_bytes,
                            coded_bits, &code));

  uint8_t sent[MAX_PAYLOAD_BYTES], received[MAX_PAYLOAD_BYTES];
  int8_t llr[MAX_CODED_BITS];
  for (uint32_t i = 0; i < payload_bytes; i++) sent[i] = (uint8_t)(37 * i + coded_bits);
  air_noise(llr, coded_bits);
  air_send(code, 0, sent, payload_bytes, 20, llr);

  // UCI has a short CRC, so noise often passes it: a real receiver also looks at the mismatch.
  nrpolar_result result;
  or_exit(nrpolar_decode_i8(decoder, code, NULL, llr, coded_bits, received, sizeof received, &result));
  printf("%u bits in %u: %s, mismatch %.2f\n", (unsigned)(8 * payload_bytes), (unsigned)coded_bits,
         nrpolar_status_string(result.status), result.mismatch);
  return result.status == NRPOLAR_OK && memcmp(received, sent, payload_bytes) == 0;
}

int main(void) {
  nrpolar_decoder *decoder;
  or_exit(nrpolar_decoder_init(decoder_memory, sizeof decoder_memory, 8, NRPOLAR_BACKEND_AUTO, &decoder));

  int all_received = receive(decoder, 2, 128);                          // CRC6 and parity-check bits
  all_received &= receive(decoder, 8, 288);                             // CRC11
  all_received &= receive(decoder, MAX_PAYLOAD_BYTES, MAX_CODED_BITS);  // two code blocks
  return all_received ? EXIT_SUCCESS : EXIT_FAILURE;
}
