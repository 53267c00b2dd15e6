# make test-c    the C harness, against the static and the shared library
#
# HARNESS_FLAGS goes to the harness: a backend (-b avx2), or part of a test's name.

HARNESS_INPUTS := $(wildcard c_tests/*.[ch] tools/*.h) $(HEADER)

.PHONY: test-c

$(PROGRAM_DIR)/harness-static: $(HARNESS_INPUTS) $(CARGO_ARCHIVE) | $(PROGRAM_DIR)
	$(BUILD_PROGRAM) $(SYSTEM_LIBS)

# The loader looks for the SONAME, which cargo does not give the file.
$(PROGRAM_DIR)/harness-shared: $(HARNESS_INPUTS) $(CARGO_SHARED) | $(PROGRAM_DIR)
	ln -sf libnrpolar.so $(CARGO_SHARED).0
	$(BUILD_PROGRAM) -L$(RELEASE_DIR) -lnrpolar -Wl,--disable-new-dtags,-rpath,'$$ORIGIN/..' \
		$(SYSTEM_LIBS)

test-c: $(PROGRAM_DIR)/harness-static $(PROGRAM_DIR)/harness-shared
	$(RUNNER) $(PROGRAM_DIR)/harness-static $(HARNESS_FLAGS)
	$(RUNNER) $(PROGRAM_DIR)/harness-shared $(HARNESS_FLAGS)
