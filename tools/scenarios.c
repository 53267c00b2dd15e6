#include "scenarios.h"

#include <string.h>

const scenario scenarios[] = {
    {"fading", "six codes in fading, one frame a call", SIX_CODES, FADING, 1, 8},
    {"fading32", "the same at list size 32", SIX_CODES, FADING, 1, 32},
    {"strong", "six codes, strong, one frame a call", SIX_CODES, STRONG, 1, 8},
    {"threshold", "six codes at the threshold, one frame a call", SIX_CODES, THRESHOLD, 1, 8},
    {"noise", "six codes on noise, one frame a call", SIX_CODES, NOISE, 1, 8},
    {"pairs", "six codes at the threshold, 2 frames a call", SIX_CODES, THRESHOLD, 2, 8},
    {"batch", "six codes at the threshold, 16 frames a call", SIX_CODES, THRESHOLD, 16, 8},
    {"station", "a base station's slot, for each UCI", BASE_STATION, FADING, 1, 8},
    {"build", "building the code of one such UCI", BUILDING_CODES, NOISE, 1, 8},
    {"handset", "a handset's slot", HANDSET, NOISE, 1, 8},
    {"users", "the same slot for 12 users", HANDSET, NOISE, MAX_USERS, 8},
    {"mother", "W1 to W5, one frame a call", MOTHER_POINTS, THRESHOLD, 1, 8},
    {"mother-strong", "W1 to W5, 7 dB stronger", MOTHER_POINTS, STRONG, 1, 8},
    {"mother-batch", "W1 to W5, 16 frames a call", MOTHER_POINTS, THRESHOLD, 16, 8},
    {0},
};

const scenario *scenario_named(const char *name) {
  for (const scenario *each = scenarios; each->name != NULL; each++) {
    if (strcmp(each->name, name) == 0) return each;
  }
  return NULL;
}

void print_scenarios(FILE *stream) {
  for (const scenario *each = scenarios; each->name != NULL; each++) {
    fprintf(stream, "  %-14s %s\n", each->name, each->description);
  }
}

size_t scenario_workloads(const scenario *chosen) {
  return chosen->kind == SIX_CODES ? CODES_IN_A_SET : chosen->kind == MOTHER_POINTS ? MOTHER_CODES : 1;
}

workload scenario_workload(const scenario *chosen, const code_size *codes, size_t index, size_t frames) {
  if (chosen->kind == BASE_STATION) return workload_base_station(frames);
  if (chosen->kind == BUILDING_CODES) return workload_building_codes(frames);
  if (chosen->kind == HANDSET) return workload_handset(chosen->together, frames);
  workload work;
  if (chosen->kind == SIX_CODES) {
    work = workload_of_code(codes[index], chosen->air, frames);
  } else {
    operating_point point = mother_codes[index];
    if (chosen->air == STRONG) point.es_n0_db += 7;
    work = workload_at_point(point, frames);
  }
  if (chosen->together > 1) workload_set_batch(&work, chosen->together);
  return work;
}
