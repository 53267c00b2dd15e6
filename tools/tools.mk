# make profile PROFILE_FLAGS='-c dci,39,432 -t f32 -l 16 -f adaptive'
#                                 time your own code and options; PROFILE_FLAGS=-h lists them
# make compare BASELINE=path/to/libnrpolar.so
#                                 time that build and this one in turns; COMPARE_FLAGS=-h lists the
#                                 options, and SCENARIOS chooses what to time
# make check-tools                those two decode what they send, and refuse what they cannot do
# make check-instructions         the instructions of a call on AVX2 are within their budgets
# make check-instructions-aarch64 the same for AArch64, under qemu
# make cycles                     modelled cycles on ARM_CORES, and the same model beside this CPU's time

TOOLS := $(addprefix $(PROGRAM_DIR)/,demo profile compare count)
TOOL_INPUTS := $(addprefix tools/,arguments.c frames.c receiver.c scenarios.c timing.c) \
	$(wildcard tools/*.h) $(HEADER)

.PHONY: demo profile compare check-tools check-instructions check-instructions-aarch64 cycles aarch64-count

$(TOOLS): $(PROGRAM_DIR)/%: tools/%.c $(TOOL_INPUTS) $(CARGO_ARCHIVE) | $(PROGRAM_DIR)
	$(BUILD_PROGRAM) $(SYSTEM_LIBS)

# It takes the library's functions from whichever build `compare` loads before it.
$(PROGRAM_DIR)/receiver.so: tools/receiver.c tools/frames.c $(wildcard tools/*.h) $(HEADER) | $(PROGRAM_DIR)
	$(BUILD_PROGRAM) -shared -fPIC -lm

demo: $(PROGRAM_DIR)/demo
	@$(RUNNER) $<

# Times taken under an emulator mean nothing, so a cross build is never run.
profile: $(PROGRAM_DIR)/profile
	@$(if $(RUST_TARGET),echo "Copy $< to the target and run it there.",$< $(PROFILE_FLAGS) $(SCENARIOS))

compare: $(PROGRAM_DIR)/compare $(PROGRAM_DIR)/receiver.so $(CARGO_SHARED)
	$(if $(BASELINE),,$(error set BASELINE to the libnrpolar.so to compare with))
	@$< $(COMPARE_FLAGS) $(abspath $(PROGRAM_DIR)/receiver.so $(BASELINE) $(CARGO_SHARED)) $(SCENARIOS)

check-tools: $(addprefix $(PROGRAM_DIR)/,profile compare receiver.so) $(CARGO_SHARED)
	CC='$(CC)' tools/check-tools.sh $(PROGRAM_DIR) $(CARGO_SHARED)

check-instructions: $(PROGRAM_DIR)/count $(PROGRAM_DIR)/example_recipes $(PROGRAM_DIR)/example_pdcch_search
	tools/check-instructions.sh tools/budgets/avx2.txt callgrind $< avx2
	tools/check-scrambling.sh $(filter-out $<,$^)

aarch64-count:
	.ci/with-aarch64 $(MAKE) --no-print-directory $(AARCH64_DIR)/c/count RUST_TARGET=$(AARCH64) \
		CC=aarch64-linux-gnu-gcc

check-instructions-aarch64: aarch64-count
	.ci/with-aarch64 tools/check-instructions.sh tools/budgets/aarch64.txt qemu-aarch64 \
		$(AARCH64_DIR)/c/count portable

ARM_CORES ?= cortex-a53 cortex-a72 neoverse-n1 neoverse-v2

# qemu has no AVX-512, so both the model and the time of x86 are those of AVX2.
cycles: aarch64-count $(PROGRAM_DIR)/count $(PROGRAM_DIR)/profile
	@.ci/with-aarch64 tools/model-cycles.sh aarch64 $(AARCH64_DIR)/c/count $(ARM_CORES)
	@tools/model-cycles.sh x86_64 $(PROGRAM_DIR)/count native
	@$(PROGRAM_DIR)/profile -b avx2 mother mother-strong mother-batch | grep -E '^(Micro|mother|  PC.512,56)'
