// Compiles only if the route under test puts the adapters on the include path.
#include <nrpolar_oai.h>
#include <nrpolar_ocudu.h>
#include <nrpolar_srsran.h>
