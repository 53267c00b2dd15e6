// Times two builds of the shared library in one process, on the same frames.
//
// The builds take turns, a pass over a workload each. A pass is timed in short stretches, and each
// stretch keeps its best time of all rounds. So an interrupt spoils one stretch of one round, and a
// change of clock speed reaches both builds alike. The physical pages that a library lands in can
// change its speed by 15%, so each build is loaded from several copies, which take the rounds in turn.

#define _POSIX_C_SOURCE 200809L

#include <dlfcn.h>
#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "arguments.h"
#include "scenarios.h"
#include "simulation.h"

enum { MAX_BUILDS = 2, COPIES = 4, FRAMES_A_STRETCH = 64, EVERY_CODE = -1 };

typedef struct {
  library builds[MAX_BUILDS][COPIES];
  size_t build_count, frames, rounds;
  uint32_t backend, list_size;  // A list size of 0 leaves each scenario its own.
  nrpolar_options options;
  const code_size *codes;
  int code_index;
} settings;

static _Noreturn void usage(FILE *stream, int exit_code) {
  fputs("usage: compare [options] baseline.so [new.so] [scenario...]\n"
        "  -b auto|portable|avx2|avx512  backend (avx2)\n"
        "  -u                            six other codes, on which nothing was tuned\n"
        "  -c 1..6                       only this one of a scenario's codes\n"
        "  -l 1|2|4|8|16|32              list size (the scenario's)\n"
        "  -a                            adaptive: try list size 1 first\n"
        "  -f                            set max_false_alarm to 1e-6\n"
        "  -n 16..1000000                frames of each workload (2048)\n"
        "  -r 1..1000000                 rounds (16)\n"
        "A library is an argument with a slash in it. One library runs alone, for a profiler;\n"
        "every timed call is made from run_calls. The default is every scenario:\n",
        stream);
  print_scenarios(stream);
  exit(exit_code);
}

static _Noreturn void give_up(const char *path, const char *reason) {
  fprintf(stderr, "error: %s: %s\n", path, reason);
  exit(EXIT_FAILURE);
}

static library load_library(const char *path) {
  void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (handle == NULL) give_up(path, dlerror());
  library calls;
#define LOAD(name) *(void **)&calls.name = dlsym(handle, "nrpolar_" #name);
#define LOAD_OR_GIVE_UP(name) LOAD(name) if (calls.name == NULL) give_up(path, "no nrpolar_" #name);
  RELEASED_FUNCTIONS(LOAD_OR_GIVE_UP)
  LOAD(pdcch_search_i8)
  return calls;
}

static library load_copy(const char *path) {
  char copy_path[] = "/tmp/nrpolar-XXXXXX", bytes[1 << 16];
  FILE *original = fopen(path, "rb");
  if (original == NULL) give_up(path, strerror(errno));
  int copy = mkstemp(copy_path);
  if (copy < 0) give_up(copy_path, strerror(errno));
  for (size_t length; (length = fread(bytes, 1, sizeof bytes, original)) > 0;) {
    if (write(copy, bytes, length) != (ssize_t)length) give_up(copy_path, "cannot write a copy");
  }
  fclose(original);
  close(copy);
  library calls = load_library(copy_path);
  unlink(copy_path);
  return calls;
}

// Leaves optind at the first scenario's name.
static settings parse_arguments(int argc, char **argv) {
  settings chosen = {.frames = 2048, .rounds = 16, .backend = NRPOLAR_BACKEND_AVX2,
                     .codes = usual_codes, .code_index = EVERY_CODE};
  nrpolar_options_default(&chosen.options);
  for (int option; (option = getopt(argc, argv, "b:uc:l:afn:r:h")) != -1;) {
    switch (option) {
      case 'b': chosen.backend = parse_backend(optarg); break;
      case 'u': chosen.codes = other_codes; break;
      case 'c': chosen.code_index = (int)parse_number(optarg, 1, CODES_IN_A_SET) - 1; break;
      case 'l': chosen.list_size = parse_number(optarg, 1, 32); break;
      case 'a': chosen.options.flags |= NRPOLAR_FLAG_ADAPTIVE; break;
      case 'f': chosen.options.max_false_alarm = 1e-6f; break;
      case 'n': chosen.frames = parse_number(optarg, 16, 1000000); break;
      case 'r': chosen.rounds = parse_number(optarg, 1, 1000000); break;
      case 'h': usage(stdout, EXIT_SUCCESS);
      default: usage(stderr, 2);
    }
  }
  char **paths = argv + optind;
  while (optind < argc && chosen.build_count < MAX_BUILDS && strchr(argv[optind], '/') != NULL) {
    chosen.build_count++, optind++;
  }
  if (chosen.build_count == 0) usage(stderr, 2);
  for (size_t build = 0; build < chosen.build_count; build++) {
    // A profiler needs the file itself for its symbols, and a bad file should be refused by its name.
    library original = load_library(paths[build]);
    for (size_t copy = 0; copy < COPIES; copy++) {
      chosen.builds[build][copy] = chosen.build_count == 1 ? original : load_copy(paths[build]);
    }
  }
  for (int index = optind; index < argc; index++) {
    if (scenario_named(argv[index]) == NULL) refuse(argv[index]);
  }
  return chosen;
}

// Lowers each stretch's entry in `best` to its time in this pass.
static void time_pass(workload *work, receiver *thread, double *best) {
  size_t calls_a_stretch = 1 + (FRAMES_A_STRETCH - 1) * work->call_count / work->frame_count;
  for (size_t first = 0; first < work->call_count; first += calls_a_stretch, best++) {
    size_t end = first + calls_a_stretch < work->call_count ? first + calls_a_stretch : work->call_count;
    double start = clock_microseconds();
    run_calls(work, thread, first, end);
    double time = clock_microseconds() - start;
    if (*best == 0 || time < *best) *best = time;
  }
}

// Prints a line, and writes each build's microseconds a frame to `times`.
static void compare_workload(const settings *chosen, const nrpolar_options *options, workload *work,
                             double *times) {
  receiver threads[MAX_BUILDS][COPIES];
  double *best[MAX_BUILDS];
  size_t errors[MAX_BUILDS] = {0};
  for (size_t build = 0; build < chosen->build_count; build++) {
    for (size_t copy = 0; copy < COPIES; copy++) {
      threads[build][copy] = receiver_new(chosen->builds[build][copy], chosen->backend, options);
      workload_begin(work, &threads[build][copy]);
    }
    best[build] = must_allocate(work->call_count, sizeof(double));
  }
  for (size_t round = 0; round < chosen->rounds; round++) {
    for (size_t build = 0; build < chosen->build_count; build++) {
      time_pass(work, &threads[build][round % COPIES], best[build]);
      if (round == 0) errors[build] = workload_take_errors(work);
    }
  }
  printf("  %-16s", work->name);
  for (size_t build = 0; build < chosen->build_count; build++) {
    times[build] = 0;
    for (size_t stretch = 0; stretch < work->call_count; stretch++) times[build] += best[build][stretch];
    times[build] /= (double)(work->call_count * work->frames_a_call);
    printf(" %9.3f (%4zu)", times[build], errors[build]);
    free(best[build]);
    for (size_t copy = 0; copy < COPIES; copy++) receiver_free(&threads[build][copy]);
  }
}

static void end_line(const settings *chosen, const double *times) {
  if (chosen->build_count == MAX_BUILDS) printf(" %6.2f", times[0] / times[1]);
  putchar('\n');
  fflush(stdout);
}

static void compare_scenario(const settings *chosen, const scenario *each) {
  nrpolar_options options = chosen->options;
  options.list_size = chosen->list_size != 0 ? chosen->list_size : each->list_size;
  printf("%s: %s\n", each->name, each->description);
  double means[MAX_BUILDS] = {1, 1}, times[MAX_BUILDS];
  size_t count = scenario_workloads(each), timed = 0;
  for (size_t index = 0; index < count; index++) {
    if (count > 1 && chosen->code_index != EVERY_CODE && index != (size_t)chosen->code_index) continue;
    workload work = scenario_workload(each, chosen->codes, index, chosen->frames);
    compare_workload(chosen, &options, &work, times);
    end_line(chosen, times);
    workload_free(&work);
    for (size_t build = 0; build < chosen->build_count; build++) means[build] *= times[build];
    timed++;
  }
  if (timed < 2) return;
  printf("  %-16s", "geometric mean");
  for (size_t build = 0; build < chosen->build_count; build++) {
    means[build] = pow(means[build], 1 / (double)timed);
    printf(" %9.3f %6s", means[build], "");
  }
  end_line(chosen, means);
}

int main(int argc, char **argv) {
  settings chosen = parse_arguments(argc, argv);
  printf("Microseconds a frame (errors in %zu frames) on %s%s\n", chosen.frames,
         nrpolar_backend_name(chosen.backend),
         chosen.build_count == MAX_BUILDS ? ": baseline, new, and times as fast" : "");
  if (optind == argc) {
    for (const scenario *each = scenarios; each->name != NULL; each++) compare_scenario(&chosen, each);
  }
  for (int index = optind; index < argc; index++) compare_scenario(&chosen, scenario_named(argv[index]));
  return 0;
}
