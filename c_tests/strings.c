// The strings that the library hands out.

#include <stdio.h>

#include "harness.h"

TEST(each_status_has_words_of_its_own) {
  const char *unknown = nrpolar_status_string(NRPOLAR_NO_SIGNAL + 1);
  CHECK(strcmp(unknown, "unknown status") == 0);
  CHECK(strcmp(nrpolar_status_string(INT32_MIN), unknown) == 0);
  for (nrpolar_status status = -100; status <= NRPOLAR_NO_SIGNAL; status++) {
    set_case("status %d", status);
    const char *words = nrpolar_status_string(status);
    CHECK(words != NULL && words[0] != '\0');
    // The errors' numbers have gaps. tests/suite/c_interface checks that each error has words.
    if (status < 0 && strcmp(words, unknown) == 0) continue;
    for (nrpolar_status later = status + 1; later <= NRPOLAR_NO_SIGNAL + 1; later++) {
      CHECK(strcmp(words, nrpolar_status_string(later)) != 0);
    }
  }
}

TEST(backends_have_names) {
  static const char *const names[] = {"auto", "portable", "avx2", "avx512", "unknown"};
  for (uint32_t backend = 0; backend < COUNT(names); backend++) {
    CHECK(strcmp(nrpolar_backend_name(backend), names[backend]) == 0);
  }
}

TEST(the_library_and_the_header_have_one_version) {
  char from_parts[32];
  snprintf(from_parts, sizeof from_parts, "%d.%d.%d", NRPOLAR_VERSION_MAJOR, NRPOLAR_VERSION_MINOR,
           NRPOLAR_VERSION_PATCH);
  CHECK(strcmp(from_parts, NRPOLAR_VERSION) == 0);
  CHECK(strcmp(nrpolar_version(), NRPOLAR_VERSION) == 0);
}
