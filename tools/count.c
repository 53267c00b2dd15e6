// Runs workloads for check-instructions.sh, which counts the instructions of each call of
// counted_calls. For each workload it prints the number of frames, or slots, to divide by, and a name.

#include "arguments.h"
#include "must.h"
#include "timing.h"

// An instruction count does not depend on the branch predictor, so a few frames are enough.
enum { FRAMES = 128 };

// The freestanding library needs this from its user.
void nrpolar_fatal(void) { abort(); }

// The counter finds these two by name in its trace, so neither may be inlined or become a jump.
__attribute__((noinline)) void end_of_counted_calls(void) { __asm__ volatile("" ::: "memory"); }

__attribute__((noinline)) void counted_calls(receiver *thread) {
  run_calls(thread, 0, thread->set->calls);
  end_of_counted_calls();
  __asm__ volatile("" ::: "memory");
}

int main(int argc, char **argv) {
  if (argc % 2 != 0) {
    fputs("usage: count auto|portable|avx2|avx512 [scenario code]...\n"
          "A scenario's codes are numbered from 1. The scenarios are:\n",
          stderr);
    print_scenarios(stderr);
    return 2;
  }
  uint32_t backend = parse_backend(argv[1]);
  for (char **pair = argv + 2; pair < argv + argc; pair += 2) {
    const scenario *chosen = scenario_named(pair[0]);
    size_t number = parse_number(pair[0], pair[1], 1, (long)scenario_workloads(chosen));
    workload work = scenario_workload(chosen, number - 1, false);
    work.backend = backend;
    frames set = frames_new(&work, FRAMES);
    receiver *thread = receiver_new(&set);
    // A first call binds libc's symbols, and fills the cache with the codes of a handset's slot.
    run_calls(thread, 0, 1);
    counted_calls(thread);
    printf("%.0f %s\n", (double)set.calls * frames_in_a_time(&set), workload_name(&work));
    thread->release(thread);
    frames_free(&set);
  }
  return 0;
}
