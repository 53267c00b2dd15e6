// Times two builds of the shared library by turns in one process, on the same frames.
//
// Both builds have the same names, so each is loaded into a namespace of its own, with the receivers'
// plug-in beside it. The physical pages that a library lands in can change its speed by 15%, so each
// build is loaded from several copies, and the fastest counts.

#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>

#include "arguments.h"
#include "must.h"
#include "timing.h"

enum { BUILDS = 2, COPIES = 3, RECEIVERS = BUILDS * COPIES };

static const char usage[] = "usage: compare [option...] receiver.so baseline.so new.so [scenario...]\n";

typedef receiver *receiver_maker(const frames *set);

// Before version 1.0, each minor version has an ABI of its own.
static void check_abi(void *library, const char *path) {
  const char *(*version)(void);
  *(void **)&version = dlsym(library, "nrpolar_version");
  int major, minor;
  if (version == NULL || sscanf(version(), "%d.%d", &major, &minor) != 2) GIVE_UP("%s is not nrpolar", path);
  if (major != NRPOLAR_VERSION_MAJOR || (major == 0 && minor != NRPOLAR_VERSION_MINOR)) {
    GIVE_UP("%s is version %s, whose ABI is not that of %s. Run make profile in each checkout instead",
            path, version(), NRPOLAR_VERSION);
  }
}

static receiver_maker *load_copy(const char *path, const char *plug_in_path) {
  int original = open(path, O_RDONLY), copy = memfd_create("libnrpolar", 0);
  if (original < 0 || copy < 0 || sendfile(copy, original, NULL, INT32_MAX) < 0) {
    GIVE_UP("cannot read the file %s: %s", path, strerror(errno));
  }
  char copy_path[32];
  snprintf(copy_path, sizeof copy_path, "/proc/self/fd/%d", copy);
  void *library = dlmopen(LM_ID_NEWLM, copy_path, RTLD_NOW);
  Lmid_t namespace;
  if (library == NULL || dlinfo(library, RTLD_DI_LMID, &namespace) != 0) {
    GIVE_UP("%s is no shared library for this machine: %s", path, dlerror());
  }
  check_abi(library, path);
  void *plug_in = dlmopen(namespace, plug_in_path, RTLD_NOW);
  if (plug_in == NULL) GIVE_UP("%s: %s", path, dlerror());
  receiver_maker *maker;
  *(void **)&maker = dlsym(plug_in, "receiver_new");
  return maker;
}

// Prints a line, and multiplies each build's entry in `products` by its time.
static void compare_workload(receiver_maker **makers, const arguments *given, workload work, double *products) {
  frames set = frames_new(&work, given->frames);
  receiver *threads[RECEIVERS];
  size_t errors[RECEIVERS];
  for (size_t at = 0; at < RECEIVERS; at++) {
    threads[at] = makers[at](&set);
    run_calls(threads[at], 0, set.calls);
    errors[at] = threads[at]->take_errors(threads[at]);
  }
  double times[RECEIVERS];
  time_in_turns(threads, RECEIVERS, given->rounds, times);
  for (size_t at = 0; at < RECEIVERS; at++) {
    times[at % BUILDS] = fmin(times[at % BUILDS], times[at]);
    threads[at]->release(threads[at]);
  }
  printf("  %-18s %9.3f %9.3f %6.2f %7zu %7zu\n", workload_name(&work), times[0], times[1],
         times[0] / times[1], errors[0], errors[1]);
  for (size_t build = 0; build < BUILDS; build++) products[build] *= times[build];
  frames_free(&set);
}

static void compare_scenario(receiver_maker **makers, const arguments *given, const scenario *chosen) {
  printf("%s: %s\n", chosen->name, chosen->description);
  double products[BUILDS] = {1, 1};
  size_t count = chosen_workloads(given, chosen);
  for (size_t index = 0; index < count; index++) {
    compare_workload(makers, given, chosen_workload(given, chosen, index), products);
  }
  double baseline = pow(products[0], 1 / (double)count), new = pow(products[1], 1 / (double)count);
  if (count > 1) printf("  %-18s %9.3f %9.3f %6.2f\n", "geometric mean", baseline, new, baseline / new);
}

int main(int argc, char **argv) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  arguments given = parse_arguments(argc, argv, usage);
  char **paths = argv + given.first_operand, **names = paths + 1 + BUILDS;
  if (names > argv + argc) GIVE_UP("the plug-in and two libraries are needed; -h lists the options");
  const scenario **chosen = choose_scenarios(&given, names);
  receiver_maker *makers[RECEIVERS];
  for (size_t at = 0; at < RECEIVERS; at++) makers[at] = load_copy(paths[1 + at % BUILDS], paths[0]);

  printf("Microseconds a frame  baseline       new  ratio  errors of each, in %zu frames\n", given.frames);
  for (const scenario **each = chosen; *each != NULL; each++) compare_scenario(makers, &given, *each);
  free(chosen);
  return 0;
}
