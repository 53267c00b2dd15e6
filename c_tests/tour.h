// Calls every function of the library, under an observer.

#ifndef TOUR_H
#define TOUR_H

#include "harness.h"

typedef struct {
  void (*before_call)(void);
  void (*after_call)(const char *call);  // Gets the call's source text.
} observer;

// Covers every list size, input type and mode, on frames that decode and on frames that fail.
// It makes its own decoders, so that its first call can be the first of the process.
void tour_library(uint32_t backend, uint32_t precision, observer watch);

#endif
