// The workloads by name, for the tools' command lines.

#ifndef SCENARIOS_H
#define SCENARIOS_H

#include <stdio.h>

#include "workloads.h"

// A run of the table of codes. A scenario with none has its own sizes, and one workload.
typedef struct {
  size_t first, count;
} code_range;

typedef struct {
  const char *name, *description;
  code_range codes;
  workload work;  // Left at 0, `together` is 1 and the list size is 8.
} scenario;

// The last entry has no name.
extern const scenario scenarios[];

// Ends the program if no scenario has this name.
const scenario *scenario_named(const char *name);
void print_scenarios(FILE *stream);

static inline size_t scenario_workloads(const scenario *chosen) {
  return chosen->codes.count > 0 ? chosen->codes.count : 1;
}

// Nothing was tuned on the untuned codes, so they show whether a gain holds elsewhere.
workload scenario_workload(const scenario *chosen, size_t index, bool is_untuned);

// Such as "DCI (39,432)". It holds until the next call.
const char *workload_name(const workload *work);

// These are in the order of the header's values.
extern const char *const channel_names[NRPOLAR_CHANNEL_PLAIN_DOWNLINK + 1];

#endif
