// A tool ends at its first error.

#ifndef MUST_H
#define MUST_H

#include <stdio.h>
#include <stdlib.h>

#include "nrpolar.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define GIVE_UP(...) (fputs("error: ", stderr), fprintf(stderr, __VA_ARGS__), fputc('\n', stderr), exit(2))

static inline nrpolar_status must(nrpolar_status status) {
  if (status < 0) GIVE_UP("%s", nrpolar_status_string(status));
  return status;
}

static inline void *must_allocate(size_t count, size_t size) {
  void *memory = calloc(count, size);
  if (memory == NULL) must(NRPOLAR_ERROR_OUT_OF_MEMORY);
  return memory;
}

#endif
