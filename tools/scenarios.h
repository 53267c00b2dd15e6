// The workloads by name, for the tools' command lines.

#ifndef SCENARIOS_H
#define SCENARIOS_H

#include <stdio.h>

#include "workloads.h"

typedef enum { SIX_CODES, MOTHER_POINTS, BASE_STATION, BUILDING_CODES, HANDSET } scenario_kind;

typedef struct {
  const char *name, *description;
  scenario_kind kind;
  condition air;    // A mother code is STRONG at 7 dB above its operating point.
  size_t together;  // The frames of a call, or the users of a handset's slot.
  uint32_t list_size;
} scenario;

// The last entry has no name.
extern const scenario scenarios[];

// NULL if no scenario has this name.
const scenario *scenario_named(const char *name);
void print_scenarios(FILE *stream);

// A scenario has a workload for each of its codes. `codes` is usual_codes or other_codes.
size_t scenario_workloads(const scenario *chosen);
workload scenario_workload(const scenario *chosen, const code_size *codes, size_t index, size_t frames);

#endif
