# make compare BASELINE=path/to/libnrpolar.so
#                                 time that build and this one in turns; COMPARE_FLAGS=-h lists the
#                                 options, and SCENARIOS chooses what to time
# make check-instructions         the instructions of a call on AVX2 are within their budgets
# make check-instructions-aarch64 the same for AArch64, under qemu

TOOLS := $(addprefix $(PROGRAM_DIR)/,demo profile compare count)
TOOL_INPUTS := $(addprefix tools/,simulation.c receiver.c workloads.c scenarios.c) \
	$(wildcard tools/*.h) $(HEADER)

.PHONY: demo profile compare check-instructions check-instructions-aarch64

$(TOOLS): $(PROGRAM_DIR)/%: tools/%.c $(TOOL_INPUTS) $(CARGO_ARCHIVE) | $(PROGRAM_DIR)
	$(BUILD_PROGRAM) $(SYSTEM_LIBS)

demo: $(PROGRAM_DIR)/demo
	@$(RUNNER) $<

# Times taken under an emulator mean nothing, so a cross build is never run.
profile: $(PROGRAM_DIR)/profile
	@$(if $(RUST_TARGET),echo "Copy $< to the target and run it there.",$< $(PROFILE_FLAGS))

compare: $(PROGRAM_DIR)/compare $(CARGO_SHARED)
	$(if $(BASELINE),,$(error set BASELINE to the libnrpolar.so to compare with))
	@$< $(COMPARE_FLAGS) $(abspath $(BASELINE) $(CARGO_SHARED)) $(SCENARIOS)

check-instructions: $(PROGRAM_DIR)/count
	tools/check-instructions.sh tools/budgets/avx2.txt callgrind $< avx2

check-instructions-aarch64:
	.ci/with-aarch64 $(MAKE) --no-print-directory $(AARCH64_DIR)/c/count RUST_TARGET=$(AARCH64) \
		CC=aarch64-linux-gnu-gcc
	.ci/with-aarch64 tools/check-instructions.sh tools/budgets/aarch64.txt qemu-aarch64 \
		$(AARCH64_DIR)/c/count portable
