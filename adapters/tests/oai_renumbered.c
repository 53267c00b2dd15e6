// The OpenAirInterface adapter in a stack whose SCI has moved up to make room for UCI on PUSCH.
#define NR_POLAR_SCI_MESSAGE_TYPE 5
#include "oai.c"
