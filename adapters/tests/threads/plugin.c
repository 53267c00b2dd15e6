// A plug-in that decodes with the calling thread's own context.
#include <nrpolar_srsran.h>

#include "../expect.h"

// Returns the context that it decoded with.
void *plugin_decode(void) {
  // Constant positive LLRs are the all-zero message, and this context negates them.
  int8_t llr[64];
  uint8_t bits[12];
  for (size_t i = 0; i < sizeof llr; i++) llr[i] = -20;
  nrpolar_context *context = nrpolar_srsran4g_thread();
  EXPECT(nrpolar_srsran_receive(context, NRPOLAR_CHANNEL_UCI, 0, llr, 64, bits, 12) == NRPOLAR_OK);
  return context;
}
