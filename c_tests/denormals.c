// Extreme floats, also in a thread that flushes denormals to zero, as signal-processing code often does.

#include <float.h>
#include <math.h>

#include "support.h"

#if defined(__x86_64__)
#include <xmmintrin.h>
static void set_flushing(bool is_on) {
  const unsigned ftz_and_daz = 0x8040;
  _mm_setcsr(is_on ? _mm_getcsr() | ftz_and_daz : _mm_getcsr() & ~ftz_and_daz);
}
#elif defined(__aarch64__)
static void set_flushing(bool is_on) {
  const uint64_t fz = 1 << 24;
  uint64_t control;
  __asm__ volatile("mrs %0, fpcr" : "=r"(control));
  __asm__ volatile("msr fpcr, %0" : : "r"(is_on ? control | fz : control & ~fz));
}
#elif defined(__arm__) && defined(__ARM_FP)
static void set_flushing(bool is_on) {
  const uint32_t fz = 1 << 24;
  uint32_t control;
  __asm__ volatile("vmrs %0, fpscr" : "=r"(control));
  __asm__ volatile("vmsr fpscr, %0" : : "r"(is_on ? control | fz : control & ~fz));
}
#else
static void set_flushing(bool is_on) { (void)is_on; }
#endif

__attribute__((noinline)) static bool is_flushing(void) {
  volatile float least = FLT_MIN, half = least / 2;
  return half == 0;
}

// The magnitudes of a clean BCH: every `period`th is `other`, and the rest are `usual`.
typedef struct {
  float usual, other;
  size_t period;
} magnitudes;

static nrpolar_status decode_at(const kernel *on, magnitudes scale) {
  set_case("magnitude %g, and %g once in %zu", scale.usual, scale.other, scale.period);
  nrpolar_code *code = new_code((code_size)BCH);
  frame sent;
  make_frame(&sent, code, CLEAN_DB, 1);
  float llr[864];
  for (size_t index = 0; index < COUNT(llr); index++) {
    llr[index] = copysignf(index % scale.period == 0 ? scale.other : scale.usual, sent.llr[index]);
  }
  nrpolar_options options = options_on(on);
  uint8_t payload[4];
  nrpolar_result result;
  nrpolar_status status = nrpolar_decode_f32(on->decoder, code, &options, llr, 864, payload, 4, &result);
  if (status == NRPOLAR_OK) {
    CHECK_BYTES(payload, sent.payload, 4);
    CHECK(result.mismatch == 0);
  }
  nrpolar_code_free(code);
  return status;
}

static void check_extreme_scales(const kernel *on) {
  static const magnitudes scales[] = {
      {127, 4, 3},       {1, 1, 1},             {1e-20f, 1e-20f, 1},     {1e20f, 1e20f, 1},
      {1, 1e30f, 100},   {1, INFINITY, 100},    {1e-20f, INFINITY, 100}, {1, NAN, 10},
      {1, 1e-42f, 10},   {FLT_MIN, FLT_MIN, 1}, {FLT_MAX, FLT_MAX, 1},   {INFINITY, INFINITY, 1},
  };
  for (size_t index = 0; index < COUNT(scales); index++) CHECK_OK(decode_at(on, scales[index]));
  CHECK_STATUS(decode_at(on, (magnitudes){NAN, NAN, 1}), NRPOLAR_NO_SIGNAL);
}

KERNEL_TEST(floats_decode_at_any_scale) {
  check_extreme_scales(on);
  CHECK_OK(decode_at(on, (magnitudes){1e-42f, 1e-42f, 1}));
}

KERNEL_TEST(floats_decode_at_any_scale_with_denormals_flushed) {
  set_flushing(true);
  if (!is_flushing()) skip("denormals cannot be flushed here");
  check_extreme_scales(on);
  // To this thread, denormals may fairly look like silence.
  nrpolar_status status = decode_at(on, (magnitudes){1e-42f, 1e-42f, 1});
  CHECK(status == NRPOLAR_OK || status == NRPOLAR_NO_SIGNAL);
  CHECK(is_flushing());
  set_flushing(false);
}

// The neighbour guard and false_alarm compute in floats, whatever the type of the input.
KERNEL_TEST(a_verdict_is_the_same_with_denormals_flushed) {
  set_flushing(true);
  if (!is_flushing()) skip("denormals cannot be flushed here");
  nrpolar_code *code = new_code((code_size)DCI(39, 432));
  static const float limits[] = {1, 1e-6f, 1e-40f};
  int guarded = 0;
  for (uint64_t seed = 0; seed < 120; seed++) {
    set_case("frame %d", (int)seed);
    frame sent;
    set_flushing(false);
    make_frame(&sent, code, (float)(seed % 5) - 8, seed);
    nrpolar_options options = options_on(on);
    options.rnti ^= seed % 2 ? 0x8000 : 0;  // The nearest neighbour, or the owner.
    options.max_false_alarm = limits[seed % 3];
    nrpolar_result results[2];
    for (int flushes = 0; flushes < 2; flushes++) {
      uint8_t payload[5];
      set_flushing(flushes);
      CHECK(nrpolar_decode_i8(on->decoder, code, &options, sent.llr, 432, payload, 5, &results[flushes]) >= 0);
    }
    CHECK(results_are_equal(&results[0], &results[1]));
    guarded += results[0].refusal == NRPOLAR_REFUSAL_OTHER_RNTI;
  }
  CHECK(guarded > 0);
  nrpolar_code_free(code);
}
