// Runs the tests. Usage, from the root of the project: harness [-b BACKEND] [-s WORD] [WORD]
// It runs the tests whose names hold the last WORD, and skips those that hold the one after -s.

#define _POSIX_C_SOURCE 200809L

#include "harness.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { EXIT_SKIPPED = 77, SECONDS_UNTIL_HUNG = 600 };

// The backends of this architecture, by value. The runner itself never calls the library.
static const char *const backend_names[] = {
    [NRPOLAR_BACKEND_PORTABLE] = "portable",
#ifdef __x86_64__
    [NRPOLAR_BACKEND_AVX2] = "avx2",
    [NRPOLAR_BACKEND_AVX512] = "avx512",
#endif
};

static test *first_test, **end_of_tests = &first_test;
static char label[128], current_case[256];
static const char *current_precision = "";
static const char *word_to_skip;
static int passed, failed, skipped;

void register_test(test *entry) {
  *end_of_tests = entry;
  end_of_tests = &entry->next;
}

void set_case(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(current_case, sizeof current_case, format, arguments);
  va_end(arguments);
}

// A test that ends early frees nothing, so this leaves without the sanitizer's leak check.
static _Noreturn void leave(int exit_code) {
  fflush(stdout);
  _exit(exit_code);
}

void fail(const char *file, int line, const char *format, ...) {
  printf("%s:%d: ", file, line);
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments);
  va_end(arguments);
  printf("\n  in %s%s: %s\n", label, current_precision, current_case);
  leave(EXIT_FAILURE);
}

void skip(const char *reason) {
  printf("skipped %s: %s\n", label, reason);
  leave(EXIT_SKIPPED);
}

void check_equal(const char *file, int line, const char *what, long long found, long long expected) {
  if (found != expected) fail(file, line, "%s is %lld, not %lld", what, found, expected);
}

void check_status(const char *file, int line, const char *what, nrpolar_status found,
                  nrpolar_status expected) {
  if (found == expected) return;
  fail(file, line, "%s gave %d (%s), not %d (%s)", what, found, nrpolar_status_string(found),
       expected, nrpolar_status_string(expected));
}

static void run_in_both_precisions(const test *entry, uint32_t backend) {
  kernel on = {.backend = backend};
  nrpolar_status status = nrpolar_decoder_new(32, backend, &on.decoder);
  if (status == NRPOLAR_ERROR_BACKEND_UNAVAILABLE) skip("this CPU lacks the backend");
  CHECK_OK(status);
  for (on.precision = NRPOLAR_PRECISION_I8; on.precision <= NRPOLAR_PRECISION_I16; on.precision++) {
    current_precision = on.precision == NRPOLAR_PRECISION_I8 ? ", i8" : ", i16";
    current_case[0] = '\0';
    entry->run_on_kernel(&on);
  }
  nrpolar_decoder_free(on.decoder);
}

static void run_in_child(const test *entry, uint32_t backend) {
  snprintf(label, sizeof label, "%s%s%s", entry->name, entry->run ? "" : " on ",
           entry->run ? "" : backend_names[backend]);
  fflush(stdout);
  pid_t child = fork();
  if (child == 0) {
    if (word_to_skip != NULL && strstr(entry->name, word_to_skip) != NULL) skip("as asked");
    alarm(SECONDS_UNTIL_HUNG);
    entry->run ? entry->run() : run_in_both_precisions(entry, backend);
    exit(EXIT_SUCCESS);
  }
  int status;
  if (child < 0 || waitpid(child, &status, 0) != child) {
    perror(label);
    exit(EXIT_FAILURE);
  }
  int exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE;
  if (exit_code == EXIT_SKIPPED) {
    skipped++;
  } else if (exit_code == EXIT_SUCCESS) {
    printf("ok      %s\n", label);
    passed++;
  } else {
    printf("FAILED  %s %s\n", label, WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "");
    failed++;
  }
}

int main(int argc, char **argv) {
  const char *only_backend = NULL;
  for (int option; (option = getopt(argc, argv, "b:s:")) != -1;) {
    if (option == 'b') only_backend = optarg;
    if (option == 's') word_to_skip = optarg;
    if (option == '?') return EXIT_FAILURE;
  }
  const char *part_of_name = optind < argc ? argv[optind] : "";

  bool has_backend = false;
  for (uint32_t backend = NRPOLAR_BACKEND_PORTABLE; backend < COUNT(backend_names); backend++) {
    if (only_backend != NULL && strcmp(only_backend, backend_names[backend]) != 0) continue;
    for (const test *entry = first_test; entry != NULL; entry = entry->next) {
      bool is_due = entry->run_on_kernel != NULL || !has_backend;
      if (is_due && strstr(entry->name, part_of_name) != NULL) run_in_child(entry, backend);
    }
    has_backend = true;
  }
  printf("%d passed, %d failed, %d skipped\n", passed, failed, skipped);
  return failed == 0 && passed + skipped > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
