// The PDCCH candidates of a handset's slot: a common search space, and one of its own for each user.

#ifndef SEARCH_SPACES_H
#define SEARCH_SPACES_H

#include "must.h"
#include "random.h"
#include "workloads.h"

enum { LLRS_A_CCE = 108, LEVELS = 5, MAX_USERS = 12 };

typedef struct {
  uint32_t coreset, cces;
  uint32_t candidates[LEVELS];  // At levels 1, 2, 4, 8 and 16.
  uint16_t sizes[2];
  size_t size_count;
} search_space;

static const search_space common_space = {0, 16, {0, 0, 4, 2, 1}, {39}, 1};
static const search_space own_space = {1, 48, {6, 6, 3, 2, 1}, {41, 57}, 2};

static inline size_t candidates_in_a_slot(size_t users) {
  size_t count = 0;
  for (size_t step = 0; step < LEVELS; step++) {
    count += common_space.candidates[step] + users * own_space.candidates[step];
  }
  return count;
}

// Places a space's candidates as TS 38.213, 10.1 does from `hash`, and returns the end of them.
static inline nrpolar_pdcch_candidate *add_space(nrpolar_pdcch_candidate *next, const search_space *space,
                                                 const uint16_t *rntis, size_t rnti_count,
                                                 uint32_t c_init, uint32_t hash) {
  for (uint32_t step = 0; step < LEVELS; step++) {
    uint32_t level = 1u << step, places = space->cces / level, count = space->candidates[step];
    for (uint32_t index = 0; index < count; index++) {
      *next++ = (nrpolar_pdcch_candidate){
          .level = level, .first_cce = level * ((hash + index * places / count) % places),
          .coreset = space->coreset, .c_init = c_init, .sizes = space->sizes,
          .size_count = space->size_count, .rntis = rntis, .rnti_count = rnti_count};
    }
  }
  return next;
}

// The caller frees the candidates.
static inline nrpolar_pdcch_candidate *new_slots(size_t users, size_t slots) {
  // These are for system information, paging and random access.
  static const uint16_t common_rntis[] = {0xFFFF, 0xFFFE, 0x010B};
  static const uint16_t own_rntis[MAX_USERS] = {0x4601, 0x4602, 0x4603, 0x4604, 0x4605, 0x4606,
                                                0x4607, 0x4608, 0x4609, 0x460A, 0x460B, 0x460C};
  nrpolar_pdcch_candidate *first = must_allocate(slots * candidates_in_a_slot(users), sizeof *first);
  uint64_t random = 3;
  for (nrpolar_pdcch_candidate *next = first; slots > 0; slots--) {
    next = add_space(next, &common_space, common_rntis, COUNT(common_rntis), CELL_ID, 0);
    for (const uint16_t *rnti = own_rntis; rnti < own_rntis + users; rnti++) {
      uint32_t c_init = (uint32_t)*rnti << 16 | CELL_ID;
      next = add_space(next, &own_space, rnti, 1, c_init, (uint16_t)random_next(&random));
    }
  }
  return first;
}

#endif
