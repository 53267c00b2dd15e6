// A second source file of the same program, as a stack has several.
#include <nrpolar_oai.h>

nrpolar_context *context_of_second_file(void) { return nrpolar_oai_thread(); }
