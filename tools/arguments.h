// The command line that `profile` and `compare` share: options, which change every workload, and
// the names of scenarios.

#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include "scenarios.h"

typedef struct {
  int count;
  char **words;
  int first_operand;
  size_t frames, rounds;
  bool is_untuned, has_code;
} arguments;

// Each of these ends the program on a bad argument, and says why.
arguments parse_arguments(int argc, char **argv, const char *usage);
uint32_t parse_backend(const char *text);
uint32_t parse_number(const char *what, const char *text, long least, long most);

// The scenarios that `operands` names, or else the usual ones. Both arrays end with NULL.
const scenario **choose_scenarios(const arguments *given, char *const *operands);

// The workloads of a scenario, as the options change them.
size_t chosen_workloads(const arguments *given, const scenario *chosen);
workload chosen_workload(const arguments *given, const scenario *chosen, size_t index);

#endif
