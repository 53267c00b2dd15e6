// Runs workloads for check-instructions.sh, which counts the instructions of each call of
// counted_calls. For each workload it prints the number of frames, or slots, to divide by, and a name.

#include "arguments.h"
#include "scenarios.h"
#include "simulation.h"

// An instruction count does not depend on the branch predictor, so a few frames are enough.
enum { FRAMES = 128 };

static _Noreturn void usage(FILE *stream, int exit_code) {
  fputs("usage: count auto|portable|avx2|avx512 [scenario code]...\n"
        "A scenario's codes are numbered from 1. The scenarios are:\n",
        stream);
  print_scenarios(stream);
  exit(exit_code);
}

// The freestanding library needs this from its user.
void nrpolar_fatal(void) { abort(); }

// The counter finds these two by name in its trace, so neither may be inlined or become a jump.
__attribute__((noinline)) void end_of_counted_calls(void) { __asm__ volatile("" ::: "memory"); }

__attribute__((noinline)) void counted_calls(workload *work, receiver *thread) {
  run_calls(work, thread, 0, work->call_count);
  end_of_counted_calls();
  __asm__ volatile("" ::: "memory");
}

int main(int argc, char **argv) {
  if (argc % 2 != 0) usage(stderr, 2);
  uint32_t backend = parse_backend(argv[1]);
  for (char **pair = argv + 2; pair < argv + argc; pair += 2) {
    const scenario *chosen = scenario_named(pair[0]);
    if (chosen == NULL) refuse(pair[0]);
    size_t index = parse_number(pair[1], 1, (long)scenario_workloads(chosen)) - 1;
    nrpolar_options options;
    nrpolar_options_default(&options);
    options.list_size = chosen->list_size;
    receiver thread = receiver_new(linked_library(), backend, &options);
    workload work = scenario_workload(chosen, usual_codes, index, FRAMES);
    workload_begin(&work, &thread);
    // A first call binds libc's symbols, and fills the cache with the codes of a handset's slot.
    run_calls(&work, &thread, 0, 1);
    counted_calls(&work, &thread);
    printf("%zu %s\n", work.call_count * work.frames_a_call, work.name);
    workload_free(&work);
    receiver_free(&thread);
  }
  return 0;
}
