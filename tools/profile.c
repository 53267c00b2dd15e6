// Times whole C calls on one thread, and counts the errors of the same run. It needs only libc, so
// it can be cross-compiled and copied to a board.

#define _POSIX_C_SOURCE 200809L

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "simulation.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { BATCH = 16, WARM_UP_FRAMES = 200, MIN_FRAMES = 2000, MAX_FRAMES = 1000000 };

typedef struct {
  const char *name;
  uint32_t channel;
  uint32_t mother_crc_bits;  // If not 0, a mother code in place of a channel.
  uint32_t payload_bits, coded_bits;
  float es_n0_db;
} workload;

#define MOTHER(n, k, crc_bits) 0, crc_bits, (k) - (crc_bits), n
#define CHANNEL(channel, a, g) NRPOLAR_CHANNEL_##channel, 0, a, g

// Each Es/N0 gives list size 8 about one error in a hundred, or a little less.
static const workload workloads[] = {
    {"W1 (512,56)", MOTHER(512, 56, 24), -8.5f},
    {"W2 (512,164)", MOTHER(512, 164, 24), -3.5f},
    {"W3 (256,152)", MOTHER(256, 152, 24), 0.0f},
    {"W4 (128,64)", MOTHER(128, 64, 24), -0.5f},
    {"W5 (1024,523)", MOTHER(1024, 523, 11), -1.25f},
    {"N4 (128,64)", MOTHER(128, 64, 24), -INFINITY},
    {"BCH", CHANNEL(BCH, 32, 864), -10.75f},
    {"DCI level 1", CHANNEL(DCI, 39, 108), 0.25f},
    {"DCI level 2", CHANNEL(DCI, 39, 216), -4.0f},
    {"DCI level 4", CHANNEL(DCI, 39, 432), -7.25f},
    {"DCI level 8", CHANNEL(DCI, 39, 864), -10.25f},
    {"DCI level 16", CHANNEL(DCI, 39, 1728), -13.25f},
    {"DCI level 4", CHANNEL(DCI, 39, 432), -INFINITY},
    {"UCI, CRC6", CHANNEL(UCI, 16, 128), -6.5f},
    {"UCI, CRC11", CHANNEL(UCI, 64, 256), -4.0f},
    {"UCI, two blocks", CHANNEL(UCI, 1024, 2048), -1.0f},
    {"PSBCH", CHANNEL(PSBCH, 32, 1782), -14.0f},
};

// Each in the order of the header's values.
static const char *const strategies[] = {"CK", "CR", "CS"};
static const char *const precisions[] = {"auto", "i8", "i16"};
static const char *const backends[] = {"auto", "portable", "avx2", "avx512"};

typedef struct {
  nrpolar_options options;
  uint32_t backend;
  size_t frame_count;
} settings;

static _Noreturn void usage(FILE *stream, int exit_code) {
  fprintf(stream,
          "usage: profile [options]\n"
          "  -l 1|2|4|8|16|32              list size (8)\n"
          "  -s CK|CR|CS                   strategy (CK)\n"
          "  -p auto|i8|i16                precision (auto)\n"
          "  -b auto|portable|avx2|avx512  backend (auto)\n"
          "  -a                            adaptive: try list size 1 first\n"
          "  -n %d..%d              frames of each workload (20000)\n",
          MIN_FRAMES, MAX_FRAMES);
  exit(exit_code);
}

static _Noreturn void refuse(const char *argument) {
  fprintf(stderr, "error: cannot use '%s'\n", argument);
  usage(stderr, 2);
}

static uint32_t parse_name(const char *text, const char *const *names, size_t count) {
  for (uint32_t index = 0; index < count; index++) {
    if (strcasecmp(text, names[index]) == 0) return index;
  }
  refuse(text);
}

static uint32_t parse_number(const char *text, long least, long most) {
  char *end;
  long number = strtol(text, &end, 10);
  if (*end != '\0' || number < least || number > most) refuse(text);
  return (uint32_t)number;
}

static settings parse_arguments(int argc, char **argv) {
  settings chosen = {.backend = NRPOLAR_BACKEND_AUTO, .frame_count = 20000};
  nrpolar_options *options = &chosen.options;
  nrpolar_options_default(options);
  options->rnti = SIMULATED_RNTI;
  for (int option; (option = getopt(argc, argv, "l:s:p:b:an:h")) != -1;) {
    switch (option) {
      case 'l': options->list_size = parse_number(optarg, 1, 32); break;
      case 's': options->strategy = parse_name(optarg, strategies, COUNT(strategies)); break;
      case 'p': options->precision = parse_name(optarg, precisions, COUNT(precisions)); break;
      case 'b': chosen.backend = parse_name(optarg, backends, COUNT(backends)); break;
      case 'a': options->flags |= NRPOLAR_FLAG_ADAPTIVE; break;
      case 'n': chosen.frame_count = parse_number(optarg, MIN_FRAMES, MAX_FRAMES); break;
      case 'h': usage(stdout, EXIT_SUCCESS);
      default: usage(stderr, 2);
    }
  }
  if (optind < argc) refuse(argv[optind]);
  return chosen;
}

static int ascending(const void *left, const void *right) {
  double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

static double percentile(double *times, size_t count, double percent) {
  qsort(times, count, sizeof *times, ascending);
  return times[(size_t)ceil(percent / 100 * (double)count) - 1];
}

// Writes the time of each call, and returns the number of errors.
static size_t time_frames(nrpolar_decoder *decoder, const nrpolar_code *code,
                          const nrpolar_options *options, const frames *set, size_t count,
                          double *times) {
  size_t errors = 0;
  for (size_t frame = 0; frame < count; frame++) {
    double start = clock_microseconds();
    nrpolar_status status =
        nrpolar_decode_i8(decoder, code, options, frame_llrs(set, frame), set->llr_len,
                          frame_decoded(set, frame), set->payload_len, NULL);
    times[frame] = clock_microseconds() - start;
    errors += frame_is_wrong(set, frame, must(status));
  }
  return errors;
}

// Writes the time a frame of each batch.
static void time_batches(nrpolar_decoder *decoder, const nrpolar_code *code,
                         const nrpolar_options *options, const frames *set, size_t count,
                         double *times) {
  for (size_t batch = 0; batch < count; batch++) {
    const int8_t *llrs[BATCH];
    uint8_t *payloads[BATCH];
    nrpolar_result results[BATCH];
    for (size_t slot = 0; slot < BATCH; slot++) {
      llrs[slot] = frame_llrs(set, batch * BATCH + slot);
      payloads[slot] = frame_decoded(set, batch * BATCH + slot);
    }
    double start = clock_microseconds();
    must(nrpolar_decode_batch_i8(decoder, code, options, BATCH, llrs, set->llr_len, payloads,
                                 set->payload_len, results));
    times[batch] = (clock_microseconds() - start) / BATCH;
  }
}

static void profile(nrpolar_decoder *decoder, const workload *work, const settings *chosen) {
  nrpolar_code *code;
  must(work->mother_crc_bits == 0
           ? nrpolar_code_new(work->channel, work->payload_bits, work->coded_bits, &code)
           : nrpolar_code_new_mother(work->coded_bits, work->payload_bits, work->mother_crc_bits,
                                     &code));
  size_t count = chosen->frame_count;
  frames set = frames_new(code, count, work->es_n0_db);
  double *times = must_allocate(count, sizeof *times);

  time_frames(decoder, code, &chosen->options, &set, WARM_UP_FRAMES, times);
  size_t errors = time_frames(decoder, code, &chosen->options, &set, count, times);
  double median = percentile(times, count, 50), tail = percentile(times, count, 99.9);
  time_batches(decoder, code, &chosen->options, &set, count / BATCH, times);
  double batched = percentile(times, count / BATCH, 50);

  char es_n0[16] = "noise";
  if (!set.is_noise) snprintf(es_n0, sizeof es_n0, "%.2f", work->es_n0_db);
  printf("%-15s %5u %5u %7s %8.3f | %7.2f %7.2f %7.1f | %7.2f %7.1f\n", work->name,
         work->payload_bits, work->coded_bits, es_n0, 100.0 * (double)errors / (double)count, median,
         tail, work->payload_bits / median, batched, work->payload_bits / batched);
  fflush(stdout);

  free(times);
  frames_free(&set);
  nrpolar_code_free(code);
}

static double clock_cost(void) {
  double times[1001];
  for (size_t index = 0; index < COUNT(times); index++) {
    double start = clock_microseconds();
    times[index] = clock_microseconds() - start;
  }
  return percentile(times, COUNT(times), 50);
}

int main(int argc, char **argv) {
  settings chosen = parse_arguments(argc, argv);
  const nrpolar_options *options = &chosen.options;
  nrpolar_decoder *decoder;
  must(nrpolar_decoder_new(options->list_size, chosen.backend, &decoder));

  printf("nrpolar %s, backend %s, %s, list size %u%s, precision %s\n", nrpolar_version(),
         nrpolar_backend_name(nrpolar_decoder_backend(decoder)), strategies[options->strategy],
         options->list_size, options->flags & NRPOLAR_FLAG_ADAPTIVE ? " (adaptive)" : "",
         precisions[options->precision]);
  printf("%zu frames of int8 LLRs a row, BPSK in white noise\n\n", chosen.frame_count);
  printf("%43s | %-23s | %d frames a call\n", "", "one frame a call", BATCH);
  printf("workload         bits coded   Es/N0 errors %% |  median  99.9 %%  Mbit/s |  median  Mbit/s\n");
  for (size_t index = 0; index < COUNT(workloads); index++) {
    profile(decoder, &workloads[index], &chosen);
  }
  printf("\nTimes are microseconds a frame. Each call includes %.2f for reading the clock.\n"
         "Mbit/s is payload bits over the median. On noise, an error is a false alarm.\n",
         clock_cost());
  nrpolar_decoder_free(decoder);
  return 0;
}
