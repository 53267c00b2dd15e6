// Declaring tests, and failing them. Each test runs in a process of its own: a crash fails that test
// alone, and its first call into the library is the first of its process.

#ifndef HARNESS_H
#define HARNESS_H

#include <stdbool.h>
#include <string.h>

#include "nrpolar.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

// The backend and the precision under test, with a decoder for every list size on that backend.
typedef struct {
  uint32_t backend, precision;
  nrpolar_decoder *decoder;
} kernel;

typedef struct test {
  const char *name;
  void (*run)(void);
  void (*run_on_kernel)(const kernel *);
  struct test *next;
} test;

void register_test(test *entry);

#define REGISTER(function, field)                                       \
  __attribute__((constructor)) static void register_##function(void) { \
    static test entry = {.name = #function, .field = function};         \
    register_test(&entry);                                              \
  }

// A test that runs once.
#define TEST(name)        \
  static void name(void); \
  REGISTER(name, run) static void name(void)

// A test that runs on every backend, in both precisions. Its body sees `on`.
#define KERNEL_TEST(name)             \
  static void name(const kernel *on); \
  REGISTER(name, run_on_kernel) static void name(const kernel *on)

// Says which case of a loop is running, should it fail.
__attribute__((format(printf, 1, 2))) void set_case(const char *format, ...);

__attribute__((format(printf, 3, 4))) _Noreturn void fail(const char *file, int line,
                                                          const char *format, ...);
_Noreturn void skip(const char *reason);

void check_equal(const char *file, int line, const char *what, long long found, long long expected);
void check_status(const char *file, int line, const char *what, nrpolar_status found,
                  nrpolar_status expected);

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, "%s", #condition))
#define CHECK_EQUAL(found, expected) \
  check_equal(__FILE__, __LINE__, #found, (long long)(found), (long long)(expected))
#define CHECK_STATUS(found, expected) check_status(__FILE__, __LINE__, #found, found, expected)
#define CHECK_OK(found) check_status(__FILE__, __LINE__, #found, found, NRPOLAR_OK)
#define CHECK_ERROR(found, name) check_status(__FILE__, __LINE__, #found, found, NRPOLAR_ERROR_##name)
#define CHECK_BYTES(found, expected, length) CHECK(memcmp(found, expected, length) == 0)

// AddressSanitizer brings its own malloc, and swells every stack frame.
#if defined(__SANITIZE_ADDRESS__)
#define UNDER_ADDRESS_SANITIZER 1
#elif defined(__has_feature)
#define UNDER_ADDRESS_SANITIZER __has_feature(address_sanitizer)
#else
#define UNDER_ADDRESS_SANITIZER 0
#endif

#endif
