// Times whole C calls on one thread, and counts the errors of the same run. It needs only libc, so
// it can be cross-compiled and copied to a board.

#include <math.h>

#include "arguments.h"
#include "must.h"
#include "timing.h"

static const char usage[] = "usage: profile [option...] [scenario...]\n";

// A percentile is spoilt if it is this many times that of the calls' best times.
static const double SPOILT = 1.5;

// Each is in microseconds a call.
typedef struct {
  double median, tail, slowest;
  bool is_spoilt;
} spread;

// An interrupt seldom hits the same call in every round, so a call's best time is its own.
static spread time_each_call(receiver *thread, size_t rounds) {
  size_t calls = thread->set->calls, count = rounds * calls;
  double *times = must_allocate(rounds, calls * sizeof *times), *best = must_allocate(calls, sizeof *best);
  for (size_t at = 0; at < count; at++) {
    times[at] = time_call(thread, at % calls);
    if (at < calls || times[at] < best[at % calls]) best[at % calls] = times[at];
  }
  spread found = {percentile(times, count, 50), percentile(times, count, 99.9), percentile(best, calls, 100), false};
  found.is_spoilt = found.tail > SPOILT * percentile(best, calls, 99.9);
  free(times);
  free(best);
  return found;
}

// Prints a line, and returns the microseconds a frame.
static double profile_workload(const arguments *given, workload work, bool *has_spoilt) {
  frames set = frames_new(&work, given->frames);
  receiver *thread = receiver_new(&set);
  run_calls(thread, 0, set.calls);
  double errors = (double)thread->take_errors(thread), mean;
  time_in_turns(&thread, 1, given->rounds, &mean);
  printf("  %-18s %8.3f %9.3f", workload_name(&work),
         100 * errors / (double)(work.call == COMBINE ? set.calls : set.count), mean);
  if (work.other_megabytes == 0) {
    spread found = time_each_call(thread, given->rounds);
    if (work.size.payload_bits > 0) printf(" %7.1f", work.size.payload_bits / mean);
    else printf(" %7s", "");
    printf(" | %8.2f %8.2f%c %8.2f", found.median, found.tail, found.is_spoilt ? '*' : ' ', found.slowest);
    *has_spoilt |= found.is_spoilt;
  }
  putchar('\n');
  thread->release(thread);
  frames_free(&set);
  return mean;
}

static void profile_scenario(const arguments *given, const scenario *chosen, bool *has_spoilt) {
  printf("%s: %s\n", chosen->name, chosen->description);
  size_t count = chosen_workloads(given, chosen);
  double product = 1;
  for (size_t index = 0; index < count; index++) {
    product *= profile_workload(given, chosen_workload(given, chosen, index), has_spoilt);
  }
  if (count > 1) printf("  %-27s %9.3f\n", "geometric mean", pow(product, 1 / (double)count));
}

// This makes the first call of the process, and says how the program was run.
static void print_heading(const arguments *given, workload work) {
  frames set = frames_new(&work, 1);
  receiver *thread = receiver_new(&set);
  clock_microseconds();
  double first = time_call(thread, 0), clock[1001];
  for (size_t index = 0; index < COUNT(clock); index++) {
    double start = clock_microseconds();
    clock[index] = clock_microseconds() - start;
  }
  printf("nrpolar %s on %s, %zu frames in %zu rounds:", nrpolar_version(),
         nrpolar_backend_name(nrpolar_decoder_backend(thread->decoder)), given->frames, given->rounds);
  for (int index = 1; index < given->first_operand; index++) printf(" %s", given->words[index]);
  printf("%s\nThe first call of the process, on %s, took %.2f microseconds.\n\n",
         given->first_operand == 1 ? " int8_t LLRs and the default options" : "", workload_name(&work), first);
  printf("The mean is for a frame, from each stretch's best round; a cold call gives its median there.\n"
         "The rest is for a call, with %.2f for reading the clock. The slowest is the call whose best\n"
         "round took longest, which leaves out interrupts. On noise, an error is a false alarm.\n\n"
         "Microseconds         errors %%      mean  Mbit/s |   median   99.9 %%   slowest\n",
         percentile(clock, COUNT(clock), 50));
  thread->release(thread);
  frames_free(&set);
}

int main(int argc, char **argv) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  arguments given = parse_arguments(argc, argv, usage);
  const scenario **chosen = choose_scenarios(&given, argv + given.first_operand);
  print_heading(&given, chosen_workload(&given, chosen[0], 0));
  bool has_spoilt = false;
  for (const scenario **each = chosen; *each != NULL; each++) profile_scenario(&given, *each, &has_spoilt);
  if (has_spoilt) {
    printf("\n* Interrupts or other programs have spoilt this percentile: it is over %.1f times that of the\n"
           "  calls' best rounds. Go by the slowest call, or run on an isolated core.\n", SPOILT);
  }
  free(chosen);
  return 0;
}
