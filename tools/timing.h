// Timing calls on a machine that has other things to do.

#ifndef TIMING_H
#define TIMING_H

#include "receiver.h"

double clock_microseconds(void);

// Sorts the times.
double percentile(double *times, size_t count, double percent);

// The microseconds of one call, with a reading of the clock. The workload's other data is written first.
double time_call(receiver *thread, size_t index);

// What a call's time is divided by: the frames of a batch, or 1.
static inline double frames_in_a_time(const frames *set) {
  return set->work.call == DECODE ? (double)set->in_a_call : 1;
}

// The receivers take turns on the same frames, and `times` gets the microseconds a frame of each.
//
// A pass is timed in short stretches, and each stretch keeps its best time of all rounds. So an interrupt
// spoils one stretch of one round, and a change of clock speed reaches all receivers alike. Cold calls
// are slow to set up, so they give the median of a few.
void time_in_turns(receiver *const *threads, size_t count, size_t rounds, double *times);

#endif
