// A program that uses nrpolar, another Rust archive, and a maths function that Rust also has.
#include <math.h>
#include <nrpolar.h>
#include <stdbool.h>

bool neighbour_catches_a_panic(void);

int main(void) {
  volatile double seven = 7;
  nrpolar_decoder *decoder;
  if (nrpolar_decoder_new(8, NRPOLAR_BACKEND_AUTO, &decoder) != NRPOLAR_OK) return 1;
  nrpolar_decoder_free(decoder);
  return neighbour_catches_a_panic() && fmod(seven, 4) == 3 ? 0 : 1;
}
