#include "scenarios.h"

#include <string.h>

#include "must.h"

#define MOTHER(n, k, crc_bits) {0, crc_bits, (k) - (crc_bits), n}

// At a mother code's Es/N0, list size 8 loses about one frame in a hundred, or a little less.
static const struct {
  code_size usual, untuned;
  float es_n0_db;
} codes[] = {
    {CHANNEL(DCI, 39, 108), CHANNEL(DCI, 44, 108), 0},
    {CHANNEL(DCI, 39, 216), CHANNEL(DCI, 57, 216), 0},
    {CHANNEL(DCI, 39, 432), CHANNEL(DCI, 66, 432), 0},
    {CHANNEL(UCI, 32, 108), CHANNEL(UCI, 24, 96), 0},
    {CHANNEL(UCI, 100, 288), CHANNEL(UCI, 75, 240), 0},
    {CHANNEL(UCI, 256, 864), CHANNEL(UCI, 200, 600), 0},
    {CHANNEL(UCI, 30, 4608), CHANNEL(UCI, 45, 3456), 0},
    {CHANNEL(UCI, 1706, 16384), CHANNEL(UCI, 1100, 9000), 0},
    {MOTHER(512, 56, 24), MOTHER(512, 56, 24), -8.5f},
    {MOTHER(512, 164, 24), MOTHER(512, 164, 24), -3.5f},
    {MOTHER(256, 152, 24), MOTHER(256, 152, 24), 0.0f},
    {MOTHER(128, 64, 24), MOTHER(128, 64, 24), -0.5f},
    {MOTHER(1024, 523, 11), MOTHER(1024, 523, 11), -1.25f},
};

#define SIX_CODES {0, 6}
#define THREE_DCIS {0, 3}
#define LONG_UCIS {6, 2}
#define MOTHER_CODES {8, 5}
#define BURSTS(count) .call = COMBINE, .size = CHANNEL(BCH, 32, 864), .together = count

const scenario scenarios[] = {
    {"fading", "in fading, 9 dB above capacity", SIX_CODES, {.air = FADING}},
    {"fading32", "in fading, at list size 32", SIX_CODES, {.air = FADING, .list_size = 32}},
    {"strong", "in white noise, 9 dB above capacity", SIX_CODES, {.air = STRONG}},
    {"threshold", "in white noise, 2.2 dB above capacity or at -e", SIX_CODES, {.air = THRESHOLD}},
    {"noise", "on noise alone", SIX_CODES, {.air = NOISE}},
    {"uneven", "strong frames by turns with uneven and saturated ones", SIX_CODES, {.air = UNEVEN}},
    {"cold", "strong, after writing 96 MB of other data", SIX_CODES, {.air = STRONG, .other_megabytes = 96}},
    {"pairs", "at the threshold, 2 frames a call", SIX_CODES, {.air = THRESHOLD, .together = 2}},
    {"batch", "at the threshold, 16 frames a call", SIX_CODES, {.air = THRESHOLD, .together = 16}},
    {"result", "in fading, with a result", SIX_CODES, {.call = REPORT, .air = FADING}},
    {"known", "in fading, with 8 known bits", THREE_DCIS, {.air = FADING, .known_bits = 8}},
    {"list", "in fading, the whole list", SIX_CODES, {.call = LIST, .air = FADING}},
    {"long", "long UCI in fading", LONG_UCIS, {.air = FADING}},
    {"encode", "the encoder", SIX_CODES, {.call = ENCODE}},
    {"encode-long", "the encoder, on long UCI", LONG_UCIS, {.call = ENCODE}},
    {"station", "a base station's slot, for each UCI", {0}, {.call = STATION, .air = FADING}},
    {"build", "building the code of one such UCI", {0}, {.call = BUILD, .air = NOISE}},
    {"handset", "a handset's slot, on noise", {0}, {.call = SEARCH, .air = NOISE}},
    {"users", "the same slot for 12 users", {0}, {.call = SEARCH, .air = NOISE, .together = 12}},
    {"combine", "combining PBCH bursts at the cell edge", {0}, {BURSTS(4), .air = WHITE, .es_n0_db = -10.4f}},
    {"combine-noise", "combining on noise", {0}, {BURSTS(4), .air = NOISE}},
    {"combine-worst", "combining on noise, at the worst spacing", {0},
     {BURSTS(16), .air = NOISE, .is_worst_spacing = true}},
    {"mother", "mother codes at the threshold", MOTHER_CODES, {.air = WHITE}},
    {"mother-strong", "mother codes, 7 dB stronger", MOTHER_CODES, {.air = WHITE, .es_n0_db = 7}},
    {"mother-batch", "mother codes, 16 frames a call", MOTHER_CODES, {.air = WHITE, .together = 16}},
    {0},
};

const char *const channel_names[] = {"BCH", "DCI", "UCI", "PSBCH", "SCI1", "SCI2", "plain-downlink"};

const scenario *scenario_named(const char *name) {
  for (const scenario *each = scenarios; each->name != NULL; each++) {
    if (strcmp(each->name, name) == 0) return each;
  }
  print_scenarios(stderr);
  GIVE_UP("'%s' is none of those scenarios", name);
}

void print_scenarios(FILE *stream) {
  for (const scenario *each = scenarios; each->name != NULL; each++) {
    fprintf(stream, "  %-14s %s\n", each->name, each->description);
  }
}

workload scenario_workload(const scenario *chosen, size_t index, bool is_untuned) {
  workload work = chosen->work;
  if (work.together == 0) work.together = 1;
  if (work.list_size == 0) work.list_size = 8;
  if (chosen->codes.count == 0) return work;
  index += chosen->codes.first;
  work.size = is_untuned ? codes[index].untuned : codes[index].usual;
  work.es_n0_db += codes[index].es_n0_db;
  return work;
}

const char *workload_name(const workload *work) {
  static char name[48];
  code_size size = work->size;
  if (work->call == STATION) return "a UCI";
  if (work->call == BUILD) return "a code";
  if (work->call == SEARCH) return "a slot";
  if (work->call == COMBINE) {
    snprintf(name, sizeof name, "%zu bursts", work->together);
  } else if (size.mother_crc_bits != 0) {
    snprintf(name, sizeof name, "PC(%u,%u)", size.coded_bits, size.payload_bits + size.mother_crc_bits);
  } else {
    snprintf(name, sizeof name, "%s (%u,%u)", channel_names[size.channel], size.payload_bits, size.coded_bits);
  }
  return name;
}
