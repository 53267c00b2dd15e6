// Times whole C calls on one thread, and counts the errors of the same run. It needs only libc, so
// it can be cross-compiled and copied to a board.

#define _POSIX_C_SOURCE 200809L

#include <math.h>
#include <unistd.h>

#include "arguments.h"
#include "scenarios.h"
#include "simulation.h"

enum { BATCH = 16, WARM_UP_FRAMES = 200, MIN_FRAMES = 2000, MAX_FRAMES = 1000000 };

static const operating_point other_points[] = {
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

static settings parse_arguments(int argc, char **argv) {
  settings chosen = {.backend = NRPOLAR_BACKEND_AUTO, .frame_count = 20000};
  nrpolar_options *options = &chosen.options;
  nrpolar_options_default(options);
  for (int option; (option = getopt(argc, argv, "l:s:p:b:an:h")) != -1;) {
    switch (option) {
      case 'l': options->list_size = parse_number(optarg, 1, 32); break;
      case 's': options->strategy = parse_name(optarg, strategies, COUNT(strategies)); break;
      case 'p': options->precision = parse_name(optarg, precisions, COUNT(precisions)); break;
      case 'b': chosen.backend = parse_backend(optarg); break;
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

// Each is in microseconds a frame.
typedef struct {
  double mean, median, tail, error_percent;
} timing;

static double time_call(workload *work, receiver *thread, size_t index) {
  double start = clock_microseconds();
  run_calls(work, thread, index, index + 1);
  return (clock_microseconds() - start) / (double)work->frames_a_call;
}

static timing time_calls(workload *work, receiver *thread) {
  size_t count = work->call_count;
  double *times = must_allocate(count, sizeof *times), sum = 0;
  workload_begin(work, thread);
  run_calls(work, thread, 0, 1 + WARM_UP_FRAMES * count / work->frame_count);
  for (size_t index = 0; index < count; index++) sum += times[index] = time_call(work, thread, index);
  timing found = {
      .mean = sum / (double)count,
      .median = percentile(times, count, 50),
      .tail = percentile(times, count, 99.9),
      .error_percent = 100.0 * (double)workload_take_errors(work) / (double)work->frame_count,
  };
  free(times);
  return found;
}

// Prints a line for frames of one code, alone and in batches, and frees them.
static void profile_code(workload work, receiver *thread, const char *air) {
  code_size size = work.sizes[0];
  timing alone = time_calls(&work, thread);
  workload_set_batch(&work, BATCH);
  timing batched = time_calls(&work, thread);
  printf("%-15s %5u %5u %9s %8.3f | %7.2f %7.2f %7.2f %7.1f | %7.2f %7.1f\n", work.name,
         size.payload_bits, size.coded_bits, air, alone.error_percent, alone.mean, alone.median,
         alone.tail, size.payload_bits / alone.median, batched.median,
         size.payload_bits / batched.median);
  fflush(stdout);
  workload_free(&work);
}

static void profile_points(const operating_point *points, size_t count, receiver *thread,
                           size_t frames) {
  for (const operating_point *point = points; point < points + count; point++) {
    char es_n0[16] = "noise";
    if (!isinf(point->es_n0_db)) snprintf(es_n0, sizeof es_n0, "%.2f", point->es_n0_db);
    profile_code(workload_at_point(*point, frames), thread, es_n0);
  }
}

static void profile_conditions(receiver *thread, size_t frames) {
  // These are in the order of the conditions.
  static const char *const names[] = {"fading", "strong", "threshold", "noise"};
  for (condition air = FADING; air <= NOISE; air++) {
    putchar('\n');
    for (size_t index = 0; index < CODES_IN_A_SET; index++) {
      profile_code(workload_of_code(usual_codes[index], air, frames), thread, names[air]);
    }
  }
}

static void profile_slots(receiver *thread, size_t frames) {
  printf("\n%-37s errors %% |    mean  median  99.9 %%\n", "slots");
  for (const scenario *each = scenarios; each->name != NULL; each++) {
    if (scenario_workloads(each) > 1) continue;
    workload work = scenario_workload(each, usual_codes, 0, frames);
    timing found = time_calls(&work, thread);
    printf("%-37s %8.3f | %7.2f %7.2f %7.2f\n", each->description, found.error_percent, found.mean,
           found.median, found.tail);
    workload_free(&work);
  }
}

// The median time of a call that follows the writing of this much other data.
static double time_after_writing(size_t megabytes, workload *work, receiver *thread) {
  enum { CACHE_LINE = 64 };
  size_t bytes = megabytes << 20;
  volatile uint8_t *other = must_allocate(bytes + 1, 1);
  double times[21];
  for (size_t index = 0; index < COUNT(times); index++) {
    for (size_t byte = 0; byte < bytes; byte += CACHE_LINE) other[byte]++;
    // The clock's own code has gone cold too, and should not be counted.
    clock_microseconds();
    times[index] = time_call(work, thread, index);
  }
  free((void *)other);
  return percentile(times, COUNT(times), 50);
}

// This makes the first decode call of the process.
static void profile_cold_calls(receiver *thread) {
  workload work = workload_of_code((code_size)CHANNEL(DCI, 39, 432), THRESHOLD, WARM_UP_FRAMES);
  workload_begin(&work, thread);
  clock_microseconds();
  printf("cold calls, %s at the threshold\n", work.name);
  printf("  the first of the process  %7.2f\n", time_call(&work, thread, work.call_count - 1));
  for (size_t megabytes = 4; megabytes <= 64; megabytes *= 16) {
    printf("  after %2zu MB of other data %7.2f\n", megabytes,
           time_after_writing(megabytes, &work, thread));
  }
  workload_free(&work);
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
  size_t frames = chosen.frame_count;
  receiver thread = receiver_new(linked_library(), chosen.backend, options);

  printf("nrpolar %s, backend %s, %s, list size %u%s, precision %s\n", nrpolar_version(),
         nrpolar_backend_name(nrpolar_decoder_backend(thread.decoder)), strategies[options->strategy],
         options->list_size, options->flags & NRPOLAR_FLAG_ADAPTIVE ? " (adaptive)" : "",
         precisions[options->precision]);
  printf("%zu frames of int8 LLRs a line, as BPSK. Times are in microseconds.\n\n", frames);
  profile_cold_calls(&thread);

  printf("\n%46s | %-31s | %d frames a call\n", "", "one frame a call", BATCH);
  printf("workload         bits coded     Es/N0 errors %% |    mean  median  99.9 %%  Mbit/s |"
         "  median  Mbit/s\n");
  profile_points(mother_codes, COUNT(mother_codes), &thread, frames);
  profile_points(other_points, COUNT(other_points), &thread, frames);
  profile_conditions(&thread, frames);
  profile_slots(&thread, frames);

  printf("\nA batch's time is for one of its frames. Each call includes %.2f for reading the clock.\n"
         "Mbit/s is payload bits over the median. On noise, an error is a false alarm.\n"
         "Fading and strong are 9 dB above the code's capacity, and the threshold is 2.2 dB above it.\n",
         clock_cost());
  receiver_free(&thread);
  return 0;
}
