#define _POSIX_C_SOURCE 200809L

#include "arguments.h"

#include <math.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "frames.h"
#include "must.h"
#include "search_spaces.h"

static const char options_help[] =
    "  -c CHANNEL,A,E    your own code, of A payload bits in E coded bits, such as dci,39,432. CHANNEL is\n"
    "                    bch, dci, uci, psbch, sci1, sci2, plain-downlink, mother6, mother11 or mother24\n"
    "  -u                other codes than the usual ones, on which nothing was tuned\n"
    "  -e DB             your own Es/N0, for the scenarios at the threshold or the cell edge\n"
    "  -t i8|i16|f32     the type of the LLRs (i8)\n"
    "  -l 1|2|4|8|16|32  list size (8)\n"
    "  -s ck|cr|cs       strategy (ck)\n"
    "  -p auto|i8|i16    precision (auto)\n"
    "  -f FLAG,...       NRPOLAR_FLAG_*, such as adaptive,unpacked; -a is -f adaptive\n"
    "  -m RATE           max_false_alarm\n"
    "  -k BITS           this many of the payload's first bits are known\n"
    "  -x COUNT          the frames of a batch, the bursts to combine, or the users of a slot\n"
    "  -w MB             write this much other data before each call\n"
    "  -b auto|portable|avx2|avx512  backend (auto)\n"
    "  -n FRAMES         distinct frames of a workload (4096); a branch predictor learns far fewer\n"
    "  -r ROUNDS         passes over them (8)\n"
    "With no scenario named, the usual ones run, if the options suit them. The scenarios are:\n";

// Each list is in the order of the header's values, or of its bits.
static const char *const backends[] = {"auto", "portable", "avx2", "avx512"};
static const char *const strategies[] = {"ck", "cr", "cs"};
static const char *const precisions[] = {"auto", "i8", "i16"};
static const char *const types[] = {"i8", "i16", "f32"};
static const char *const list_sizes[] = {"1", "2", "4", "8", "16", "32"};
static const char *const flags[] = {"unpacked", "ck_current_bit", "adaptive",  "recover_rnti", "negate",
                                    "unweighted", "recovered",    "strict_rnti", "crc_only"};

#define PARSE_NAME(what, text, names) parse_name(what, text, strlen(text), names, COUNT(names))

static uint32_t parse_name(const char *what, const char *text, size_t length, const char *const *names,
                           size_t count) {
  for (uint32_t index = 0; index < count; index++) {
    if (strlen(names[index]) == length && strncasecmp(text, names[index], length) == 0) return index;
  }
  fprintf(stderr, "error: the %s '%.*s' is none of:", what, (int)length, text);
  for (size_t index = 0; index < count; index++) fprintf(stderr, " %s", names[index]);
  fputc('\n', stderr);
  exit(2);
}

uint32_t parse_backend(const char *text) { return PARSE_NAME("backend", text, backends); }

static double parse_real(const char *what, const char *text, double least, double most) {
  char *end;
  double number = strtod(text, &end);
  if (end != text && *end == '\0' && number >= least && number <= most) return number;
  GIVE_UP("%s takes a number from %.0f to %.0f, not '%s'", what, least, most, text);
}

uint32_t parse_number(const char *what, const char *text, long least, long most) {
  double number = parse_real(what, text, (double)least, (double)most);
  if (number != floor(number)) GIVE_UP("%s takes a whole number, not '%s'", what, text);
  return (uint32_t)number;
}

static code_size parse_code(const char *text) {
  code_size size = {0};
  char channel[32], payload_bits[32], coded_bits[32];
  if (sscanf(text, "%31[^,],%31[^,],%31s", channel, payload_bits, coded_bits) != 3) {
    GIVE_UP("-c takes a channel, payload bits and coded bits, such as dci,39,432, not '%s'", text);
  }
  size.payload_bits = parse_number("A of -c", payload_bits, 1, UINT16_MAX);
  size.coded_bits = parse_number("E of -c", coded_bits, 1, UINT16_MAX);
  if (strncasecmp(channel, "mother", 6) == 0) size.mother_crc_bits = parse_number("mother", channel + 6, 6, 24);
  else size.channel = PARSE_NAME("channel", channel, channel_names);
  nrpolar_code *code;
  void *memory = must_allocate(nrpolar_code_size(), 1);
  nrpolar_status status = init_code(memory, size, &code);
  if (status < 0) GIVE_UP("-c %s: %s", text, nrpolar_status_string(status));
  free(memory);
  return size;
}

static uint32_t parse_flags(const char *text) {
  size_t length = strcspn(text, ",");
  uint32_t flag = 1u << parse_name("flag", text, length, flags, COUNT(flags));
  return text[length] == '\0' ? flag : flag | parse_flags(text + length + 1);
}

static void read_options(arguments *given, workload *work, const char *usage) {
  optind = 0;  // This makes getopt start again.
  for (int option; (option = getopt(given->count, given->words, ":c:ue:t:l:s:p:f:am:k:x:w:b:n:r:h")) != -1;) {
    switch (option) {
      case 'c': work->size = parse_code(optarg), given->has_code = true; break;
      case 'u': given->is_untuned = true; break;
      case 'e': work->es_n0_db = (float)parse_real("-e", optarg, -60, 60), work->air = WHITE; break;
      case 't': work->type = PARSE_NAME("LLR type", optarg, types); break;
      case 'l': work->list_size = 1u << PARSE_NAME("list size", optarg, list_sizes); break;
      case 's': work->strategy = PARSE_NAME("strategy", optarg, strategies); break;
      case 'p': work->precision = PARSE_NAME("precision", optarg, precisions); break;
      case 'f': work->flags |= parse_flags(optarg); break;
      case 'a': work->flags |= NRPOLAR_FLAG_ADAPTIVE; break;
      case 'm': work->max_false_alarm = (float)parse_real("-m", optarg, 0, 1); break;
      case 'k': work->known_bits = parse_number("-k", optarg, 0, UINT16_MAX); break;
      case 'x': work->together = parse_number("-x", optarg, 1, 1024); break;
      case 'w': work->other_megabytes = parse_number("-w", optarg, 0, 1024); break;
      case 'b': work->backend = parse_backend(optarg); break;
      case 'n': given->frames = parse_number("-n", optarg, 16, 1000000); break;
      case 'r': given->rounds = parse_number("-r", optarg, 2, 10000); break;
      case 'h': printf("%s%s", usage, options_help), print_scenarios(stdout), exit(EXIT_SUCCESS);
      case ':': GIVE_UP("-%c needs a value; -h lists the options", optopt);
      default: GIVE_UP("there is no option -%c; -h lists the options", optopt);
    }
  }
  given->first_operand = optind;
}

arguments parse_arguments(int argc, char **argv, const char *usage) {
  arguments given = {.count = argc, .words = argv, .frames = 4096, .rounds = 8};
  read_options(&given, &(workload){0}, usage);
  return given;
}

size_t chosen_workloads(const arguments *given, const scenario *chosen) {
  return given->has_code ? 1 : scenario_workloads(chosen);
}

workload chosen_workload(const arguments *given, const scenario *chosen, size_t index) {
  workload work = scenario_workload(chosen, index, given->is_untuned);
  arguments again = *given;
  read_options(&again, &work, "");
  return work;
}

// Why the options do not suit a workload, or NULL.
static const char *objection(const arguments *given, const scenario *chosen, workload work) {
  if (chosen->codes.count == 0 && (given->has_code || work.known_bits > 0)) {
    return "it has its own codes, and takes neither -c nor -k";
  }
  if (work.known_bits > work.size.payload_bits) return "-k is above the payload bits";
  if (work.air != chosen->work.air && chosen->work.air != THRESHOLD) return "it is at no threshold, and takes no -e";
  if (work.call == SEARCH && work.together > MAX_USERS) return "-x is at most 12 users";
  if (work.call == COMBINE && work.together > MAX_BURSTS) return "-x is at most 16 bursts";
  if (work.together > 1 && work.call != DECODE && work.call != SEARCH && work.call != COMBINE) {
    return "it has one frame a call, and takes no -x";
  }
  if (work.flags & NRPOLAR_FLAG_RECOVERED && work.size.mother_crc_bits == 0) {
    return "-f recovered needs a mother code, such as -c mother24,39,512: other frames are rate matched";
  }
  return NULL;
}

const scenario **choose_scenarios(const arguments *given, char *const *operands) {
  static const char *const usual[] = {"fading", "strong", "threshold", "noise",   "uneven", "batch",
                                      "cold",   "encode", "station",   "handset", NULL};
  bool is_named = *operands != NULL;
  const char *const *names = is_named ? (const char *const *)operands : usual;
  size_t count = 0;
  while (names[count] != NULL) count++;
  const scenario **kept = must_allocate(count + 1, sizeof *kept), **next = kept;
  const char *first_reason = NULL;
  for (size_t at = 0; at < count; at++) {
    const scenario *each = scenario_named(names[at]);
    const char *reason = NULL;
    for (size_t index = 0; reason == NULL && index < chosen_workloads(given, each); index++) {
      reason = objection(given, each, chosen_workload(given, each, index));
    }
    if (reason == NULL) *next++ = each;
    else if (is_named) GIVE_UP("the scenario '%s' cannot run: %s", each->name, reason);
    else if (first_reason == NULL) first_reason = reason;
  }
  if (next == kept) GIVE_UP("no scenario can run: %s", first_reason);
  return kept;
}
