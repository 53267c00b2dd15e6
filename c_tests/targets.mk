# make check-freestanding  the library for aarch64-unknown-none: its symbols, size and stack, no x18,
#                          the same results as here, and the example under qemu-system-aarch64
# make check-freestanding-instructions
#                          it takes at most 5% more instructions than the library for Linux
# make check-arm32         `make install` for 32-bit ARM Linux with NEON: the harness and its instructions, under qemu
# make check-musl          `make install` with musl, and the harness
# make check-other-systems the library type-checks for macOS and Windows
# make check-features      the library passes clippy with each set of features
# make check-rare-targets  too slow for CI: the freestanding library for systems without
#                          an MMU or an FPU

.PHONY: check-freestanding check-freestanding-instructions check-arm32 check-musl check-features \
	check-other-systems check-rare-targets fetch-other-rust test-freestanding test-installed

BARE := aarch64-unknown-none
ARM32 := thumbv7neon-unknown-linux-gnueabihf
MUSL := x86_64-unknown-linux-musl
OTHER_SYSTEMS := aarch64-apple-darwin x86_64-pc-windows-msvc

# These builds have a directory of their own, so they need not wait for cargo's lock on the usual one.
OTHER_DIR := $(CARGO_TARGET_DIR)/other-targets
with_rust_for = CARGO_TARGET_DIR=$(OTHER_DIR) .ci/with-rust-for $(1)
# $(call make_for,RUST_TARGET,CC,RUNNER)
make_for = $(call with_rust_for,$(1)) $(MAKE) --no-print-directory CARGO_TARGET_DIR=$(OTHER_DIR) \
	EXPECTED_DIGESTS=$(HOST_DIGESTS) RUST_TARGET=$(1) CC=$(2) RUNNER=$(3)
make_bare = $(call make_for,$(1),aarch64-linux-gnu-gcc,qemu-aarch64)

check-freestanding: $(HOST_DIGESTS)
	$(call make_bare,$(BARE)) test-freestanding boot-example
	diff -u examples/bare_metal/expected.txt $(OTHER_DIR)/$(BARE)/freestanding/example.txt
	@size $(OTHER_DIR)/$(BARE)/freestanding/libnrpolar.a | \
		awk 'NR == 2 { bytes = $$1 } END { print bytes, "bytes of code"; exit !(bytes && bytes <= 420000) }'

check-freestanding-instructions: COUNTED := $(PROGRAM_DIR)/linux-instructions
check-freestanding-instructions: | $(PROGRAM_DIR)
	$(call make_bare,$(BARE)) $(OTHER_DIR)/$(BARE)/freestanding/count
	.ci/with-aarch64 $(MAKE) --no-print-directory $(AARCH64_DIR)/c/count RUST_TARGET=$(AARCH64) \
		CC=aarch64-linux-gnu-gcc
	.ci/with-aarch64 tools/check-instructions.sh tools/budgets/aarch64.txt qemu-aarch64 \
		$(AARCH64_DIR)/c/count portable >$(COUNTED)
	grep -v '^$$' tools/budgets/aarch64.txt | grep -v '^#' | cat - $(COUNTED) | \
		awk '/^scenario/ { rows = NR; next } !rows { workload[NR] = $$1 " " $$2; next } \
			{ print workload[NR - rows], int(1.05 * $$(NF - 1)) }' >$(COUNTED).budgets
	tools/check-instructions.sh $(COUNTED).budgets qemu-aarch64 \
		$(OTHER_DIR)/$(BARE)/freestanding/count portable

check-arm32: export QEMU_LD_PREFIX := /usr/arm-linux-gnueabihf
check-arm32: export QEMU_CPU := cortex-a9
check-arm32: COUNT := $(OTHER_DIR)/$(ARM32)/release/c/count
check-arm32: $(HOST_DIGESTS)
	$(call make_for,$(ARM32),arm-linux-gnueabihf-gcc,qemu-arm) test-installed $(COUNT)
	tools/check-instructions.sh tools/budgets/arm32.txt qemu-arm $(COUNT) portable

# musl-gcc leaves out the index of the unwinding tables unless it is asked for it.
check-musl: $(HOST_DIGESTS)
	$(call make_for,$(MUSL),musl-gcc,) LDFLAGS=-Wl,--eh-frame-hdr test-installed

check-other-systems:
	for target in $(OTHER_SYSTEMS); do \
		$(call with_rust_for,$$target) cargo check $(CARGO_FLAGS) -p nrpolar-c --target $$target || exit; \
	done

fetch-other-rust:
	for target in $(BARE) $(MUSL) $(OTHER_SYSTEMS); do $(call with_rust_for,$$target) true || exit; done

check-features:
	$(CARGO) clippy --release --no-default-features -- -D warnings
	$(CARGO) clippy --release -p nrpolar --no-default-features --features alloc -- -D warnings

check-rare-targets: $(HOST_DIGESTS)
	$(call make_bare,$(BARE)) STRICT_ALIGN=1 test-freestanding
	$(call make_bare,$(BARE)-softfloat) STRICT_ALIGN=1 test-freestanding

# The rest runs in the inner make, where RUST_TARGET, CC and RUNNER are set.

# A library that needs no operating system also runs inside a program for Linux, under qemu.
BUILD_ON_FREESTANDING = $(BUILD_PROGRAM) -DFREESTANDING -static $(SYSTEM_LIBS)

# A static program cannot replace malloc, and this library never calls it.
$(FREESTANDING_DIR)/harness: $(filter-out c_tests/allocation.c,$(HARNESS_INPUTS)) \
		c_tests/freestanding/handles.c $(FREESTANDING_ARCHIVE)
	$(BUILD_ON_FREESTANDING)

$(FREESTANDING_DIR)/count: tools/count.c $(TOOL_INPUTS) $(FREESTANDING_ARCHIVE)
	$(BUILD_ON_FREESTANDING)

test-freestanding: $(FREESTANDING_DIR)/harness
	@$(DECLARED_FUNCTIONS) | grep -vE '_(new|free)(_|$$)' >$(FREESTANDING_DIR)/exports
	$(NM) -gj --defined-only $(FREESTANDING_ARCHIVE) | sort | diff -u $(FREESTANDING_DIR)/exports -
	test "$$($(NM) -uj $(FREESTANDING_ARCHIVE) | grep -vxE 'mem(cpy|move|set|cmp)')" = nrpolar_fatal
	aarch64-linux-gnu-objdump -d $(FREESTANDING_ARCHIVE) | \
		awk '/[[ \t][xw]18([],]|$$)/ { print "x18 is reserved:", $$0; used = 1 } END { exit used || !NR }'
	$(RUNNER) $< $(DIGESTS) | diff -u $(EXPECTED_DIGESTS) -
	$(RUNNER) $< stack
	$(RUNNER) $< internal_fault
	$(RUNNER) $< no_more_memory

INSTALLED := $(abspath $(RELEASE_DIR)/installed)

test-installed: | $(PROGRAM_DIR)
	$(MAKE) --no-print-directory --silent install PREFIX=$(INSTALLED) >/dev/null
	$(CC) -std=c11 $(C_WARNINGS) -Itools $(CFLAGS) $(LDFLAGS) -o $(PROGRAM_DIR)/harness-installed \
		$(filter %.c,$(HARNESS_INPUTS)) -I$(INSTALLED)/include $(INSTALLED)/lib/libnrpolar.a $(SYSTEM_LIBS)
	$(RUNNER) $(PROGRAM_DIR)/harness-installed $(DIGESTS) | diff -u $(EXPECTED_DIGESTS) -
	$(RUNNER) $(PROGRAM_DIR)/harness-installed -s $(DIGESTS) $(HARNESS_FLAGS)
	$(CC) $(LDFLAGS) -o $(PROGRAM_DIR)/example-installed examples/pbch.c -Wl,-rpath,$(INSTALLED)/lib \
		$$(PKG_CONFIG_LIBDIR=$(INSTALLED)/lib/pkgconfig pkg-config --cflags --libs nrpolar)
	$(RUNNER) $(PROGRAM_DIR)/example-installed
