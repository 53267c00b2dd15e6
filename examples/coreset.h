// Where a PDCCH candidate lies in an interleaved CORESET (TS 38.211, 7.3.2.2 and 7.3.2.5).
#ifndef CORESET_H
#define CORESET_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

// A REG is one resource block of one symbol. Without its DM-RS it has 18 bits.
enum { REG_BITS = 18, CCE_BITS = 108, SYMBOLS = 2, MAX_RBS = 48 };

typedef struct {
  uint32_t rbs, bundle_size, interleaver_size, shift;
  int8_t llr[SYMBOLS][MAX_RBS][REG_BITS];
} coreset_grid;

// Lists a candidate's 6 x level REGs in the order of sending: by frequency first, and then by symbol.
static inline void find_regs(coreset_grid *grid, uint32_t first_cce, uint32_t level, int8_t **regs) {
  uint32_t size = grid->bundle_size, rows = grid->interleaver_size, bundles = grid->rbs * SYMBOLS / size;
  bool is_used[MAX_RBS] = {false};
  for (uint32_t x = 6 * first_cce / size; x < 6 * (first_cce + level) / size; x++) {
    uint32_t bundle = (x % rows * (bundles / rows) + x / rows + grid->shift) % bundles;
    for (uint32_t reg = bundle * size; reg < (bundle + 1) * size; reg++) is_used[reg / SYMBOLS] = true;
  }
  for (uint32_t symbol = 0; symbol < SYMBOLS; symbol++)
    for (uint32_t rb = 0; rb < grid->rbs; rb++)
      if (is_used[rb]) *regs++ = grid->llr[symbol][rb];
}

// Copies a candidate's 108 x level LLRs out of the grid.
static inline void gather(coreset_grid *grid, uint32_t first_cce, uint32_t level, int8_t *llr) {
  int8_t *regs[6 * 16];
  find_regs(grid, first_cce, level, regs);
  for (uint32_t reg = 0; reg < 6 * level; reg++) memcpy(llr + REG_BITS * reg, regs[reg], REG_BITS);
}

// Stands in for the modulator and the channel: adds a candidate's bits, one a byte, to the grid's noise.
static inline void spread(coreset_grid *grid, uint32_t first_cce, uint32_t level, const uint8_t *bits,
                          int amplitude) {
  int8_t *regs[6 * 16];
  find_regs(grid, first_cce, level, regs);
  for (uint32_t bit = 0; bit < CCE_BITS * level; bit++) {
    int8_t *llr = &regs[bit / REG_BITS][bit % REG_BITS];
    *llr = (int8_t)(*llr + (bits[bit] ? -amplitude : amplitude));
  }
}

#endif
