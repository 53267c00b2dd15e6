// Reading a tool's command line. The tool defines `usage`.

#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

static _Noreturn void usage(FILE *stream, int exit_code);

static inline _Noreturn void refuse(const char *argument) {
  fprintf(stderr, "error: cannot use '%s'\n", argument);
  usage(stderr, 2);
}

static inline uint32_t parse_name(const char *text, const char *const *names, size_t count) {
  for (uint32_t index = 0; index < count; index++) {
    if (strcasecmp(text, names[index]) == 0) return index;
  }
  refuse(text);
}

static inline uint32_t parse_backend(const char *text) {
  // These are in the order of the header's values.
  static const char *const names[] = {"auto", "portable", "avx2", "avx512"};
  return parse_name(text, names, sizeof names / sizeof *names);
}

static inline uint32_t parse_number(const char *text, long least, long most) {
  char *end;
  long number = strtol(text, &end, 10);
  if (end == text || *end != '\0' || number < least || number > most) refuse(text);
  return (uint32_t)number;
}

#endif
