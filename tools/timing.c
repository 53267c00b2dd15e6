#define _POSIX_C_SOURCE 200809L

#include "timing.h"

#include <math.h>
#include <time.h>

#include "must.h"

enum { FRAMES_A_STRETCH = 64, COLD_CALLS_A_ROUND = 3, CACHE_LINE = 64 };

// A double could not hold nanoseconds since the start of a machine that has run for months.
double clock_microseconds(void) {
  static time_t first_second;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  if (first_second == 0) first_second = now.tv_sec;
  return (double)(now.tv_sec - first_second) * 1e6 + (double)now.tv_nsec / 1e3;
}

static int ascending(const void *left, const void *right) {
  double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

double percentile(double *times, size_t count, double percent) {
  qsort(times, count, sizeof *times, ascending);
  return times[(size_t)ceil(percent / 100 * (double)count) - 1];
}

static void touch(volatile uint8_t *memory, size_t bytes) {
  for (size_t byte = 0; byte < bytes; byte += CACHE_LINE) memory[byte] = memory[byte];
}

// Only the library is left cold: a demapper has just written the LLRs, and the clock is not to be counted.
static void do_other_work(const frames *set, size_t call) {
  static uint8_t *other;
  static size_t room;
  size_t bytes = set->work.other_megabytes << 20;
  if (bytes > room) free(other), other = must_allocate(room = bytes, 1);
  touch(other, bytes);
  for (size_t frame = call * set->in_a_call; frame < (call + 1) * set->in_a_call; frame++) {
    touch(set->llrs[frame], set->sizes[frame].coded_bits * llr_bytes(set->work.type));
  }
  clock_microseconds();
}

static double time_calls(receiver *thread, size_t first, size_t end) {
  double start = clock_microseconds();
  run_calls(thread, first, end);
  return clock_microseconds() - start;
}

double time_call(receiver *thread, size_t index) {
  if (thread->set->work.other_megabytes > 0) do_other_work(thread->set, index);
  return time_calls(thread, index, index + 1);
}

static void time_cold_in_turns(receiver *const *threads, size_t count, size_t calls, double *times) {
  const frames *set = threads[0]->set;
  double *each = must_allocate(count * calls, sizeof *each);
  for (size_t call = 0; call < calls; call++) {
    for (size_t at = 0; at < count; at++) each[at * calls + call] = time_call(threads[at], call % set->calls);
  }
  for (size_t at = 0; at < count; at++) times[at] = percentile(each + at * calls, calls, 50) / frames_in_a_time(set);
  free(each);
}

void time_in_turns(receiver *const *threads, size_t count, size_t rounds, double *times) {
  const frames *set = threads[0]->set;
  if (set->work.other_megabytes > 0) {
    time_cold_in_turns(threads, count, COLD_CALLS_A_ROUND * rounds, times);
    return;
  }
  size_t stretch = 1 + (FRAMES_A_STRETCH - 1) / set->in_a_call;
  double *best = must_allocate(count * set->calls, sizeof *best);
  for (size_t turn = 0; turn < rounds * count; turn++) {
    for (size_t first = 0; first < set->calls; first += stretch) {
      size_t end = first + stretch < set->calls ? first + stretch : set->calls;
      double time = time_calls(threads[turn % count], first, end), *kept = &best[turn % count * set->calls + first];
      if (turn < count || time < *kept) *kept = time;
    }
  }
  for (size_t at = 0; at < count; at++) {
    times[at] = 0;
    for (size_t call = 0; call < set->calls; call++) times[at] += best[at * set->calls + call];
    times[at] /= (double)set->calls * frames_in_a_time(set);
  }
  free(best);
}
