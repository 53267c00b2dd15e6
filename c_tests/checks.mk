# make test-c            the C harness, against the static and the shared library
# make check-exports     the shared library exports the header's functions and nothing else
# make check-overflow    the Rust tests of the library, with overflow checks and debug assertions
# make check-sanitizers  the harness under AddressSanitizer and UBSan, with the library instrumented
# make check-valgrind    the harness under valgrind, on AVX2
# make check-old-x86     the harness on an emulated CPU that has only SSE2
# make check-avx512      the AVX-512 backend against the others, on a model of its instructions
# make check-aarch64     the Rust tests and the harness under qemu, and NEON in the disassembly
# make check-oldest-rust the oldest supported Rust builds the library in 2 GB, to the same results
# make check-size        the stripped shared library is at most 1.4 MB
#
# HARNESS_FLAGS goes to the harness: a backend (-b avx2), or a word of a test's name.

HARNESS_INPUTS := $(wildcard c_tests/*.[ch] tools/*.h) $(HEADER)
HARNESS := $(PROGRAM_DIR)/harness-static
NM ?= nm

.PHONY: test-c check-exports check-overflow check-sanitizers check-valgrind check-old-x86 \
	check-avx512 digests check-aarch64 check-oldest-rust check-size

$(HARNESS): $(HARNESS_INPUTS) $(CARGO_ARCHIVE) | $(PROGRAM_DIR)
	$(BUILD_PROGRAM) $(SYSTEM_LIBS)

# An RPATH, unlike a RUNPATH, wins over an installed copy in LD_LIBRARY_PATH.
$(PROGRAM_DIR)/harness-shared: $(HARNESS_INPUTS) $(CARGO_SHARED) | $(PROGRAM_DIR)
	$(BUILD_PROGRAM) -L$(RELEASE_DIR) -lnrpolar -Wl,--disable-new-dtags,-rpath,'$$ORIGIN/..' \
		$(SYSTEM_LIBS)

test-c: $(HARNESS) $(PROGRAM_DIR)/harness-shared
	$(RUNNER) $(HARNESS) $(HARNESS_FLAGS)
	$(RUNNER) $(PROGRAM_DIR)/harness-shared $(HARNESS_FLAGS)

DECLARED_FUNCTIONS := root=. && . packaging/release.sh && declared_functions

check-exports: $(CARGO_SHARED) | $(PROGRAM_DIR)
	@$(DECLARED_FUNCTIONS) >$(PROGRAM_DIR)/exports
	$(NM) -DP --defined-only $< | cut -d' ' -f1 | sort | diff -u $(PROGRAM_DIR)/exports -

# Only our package differs from `make test`, so no dependency is built again. At a higher
# optimisation, the checks inside every inlined vector operation would take minutes to compile.
CHECKED := overflow-checks=true debug-assertions=true opt-level=1

check-overflow:
	$(RUN_CARGO) test $(CARGO_FLAGS) --workspace --lib --test suite \
		$(addprefix --config=profile.release.package.nrpolar.,$(CHECKED)) -- --skip statistics::

# Without instrumenting the Rust, the sanitizer would watch only the harness. That takes an unstable
# flag, which RUSTC_BOOTSTRAP allows, and a profile of its own, so that the release build stays.
# Unoptimised, it builds in a quarter of the time and no access is optimised away, but the portable
# backend is then too slow for more than the test that compares the backends.
SANITIZED_ARCHIVE := $(CARGO_TARGET_DIR)/unoptimised/libnrpolar.a

check-sanitizers: $(HARNESS_INPUTS) | $(PROGRAM_DIR)
	RUSTC_BOOTSTRAP=nrpolar $(RUN_CARGO) rustc -p nrpolar --features ffi --lib --crate-type staticlib --profile unoptimised \
		--config 'profile.unoptimised.inherits="release"' --config profile.unoptimised.opt-level=0 \
		-- -Zsanitizer=address
	$(CC) -std=c11 $(C_WARNINGS) -Iinclude -Itools -O1 -g -fsanitize=address,undefined \
		-fno-sanitize-recover=all -o $(PROGRAM_DIR)/harness-sanitized $(filter %.c,$^) \
		$(SANITIZED_ARCHIVE) $(SYSTEM_LIBS)
	$(PROGRAM_DIR)/harness-sanitized -b avx2 -s stack $(HARNESS_FLAGS)

# valgrind has no AVX-512, objects to reading painted stack, and must leave the harness its malloc.
check-valgrind: $(HARNESS)
	valgrind --quiet --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite \
		--show-leak-kinds=definite --soname-synonyms=somalloc=nouserintercepts \
		$< -b avx2 -s stack $(HARNESS_FLAGS)

check-old-x86: $(HARNESS)
	qemu-x86_64 -cpu qemu64 $< -b portable $(HARNESS_FLAGS)

# Any CPU with AVX2 will do. Unoptimised, it builds in seconds.
check-avx512: $(HARNESS_INPUTS) | $(PROGRAM_DIR)
	$(RUN_CARGO) rustc -p nrpolar --features ffi --lib --crate-type staticlib --profile unoptimised \
		--config 'profile.unoptimised.inherits="release"' --config profile.unoptimised.opt-level=0 \
		-- --cfg nrpolar_avx512_model
	$(CC) -std=c11 $(C_WARNINGS) -Iinclude -Itools -O1 -DAVX512_IS_MODELLED \
		-o $(PROGRAM_DIR)/harness-modelled $(filter %.c,$^) \
		$(CARGO_TARGET_DIR)/unoptimised/libnrpolar.a $(SYSTEM_LIBS)
	$(PROGRAM_DIR)/harness-modelled full_batches

AARCH64 := aarch64-unknown-linux-gnu
AARCH64_DIR := $(CARGO_TARGET_DIR)/$(AARCH64)/release
DIGESTS := every_backend_gives_the_same_results
# What that test prints on this machine. Every other build is held to it.
HOST_DIGESTS := $(PROGRAM_DIR)/digests

digests: $(HOST_DIGESTS)

$(HOST_DIGESTS): $(HARNESS)
	$< $(DIGESTS) >$@

# Emulation is too slow for the tests that count errors.
check-aarch64: $(HOST_DIGESTS)
	.ci/with-aarch64 $(RUN_CARGO) test $(CARGO_FLAGS) --target $(AARCH64) -- --skip statistics::
	.ci/with-aarch64 $(MAKE) --no-print-directory test-c profile RUST_TARGET=$(AARCH64) \
		CC=aarch64-linux-gnu-gcc RUNNER=qemu-aarch64
	.ci/with-aarch64 qemu-aarch64 $(AARCH64_DIR)/c/harness-static $(DIGESTS) | \
		diff -u $(HOST_DIGESTS) -
	aarch64-linux-gnu-objdump -d -C --no-show-raw-insn $(AARCH64_DIR)/libnrpolar.so | \
		awk -f c_tests/neon.awk

OLDEST_DIR := $(CARGO_TARGET_DIR)/oldest

check-oldest-rust: $(HOST_DIGESTS)
	ulimit -d 2000000 && .ci/with-oldest-rust cargo build $(CARGO_FLAGS) --locked -p nrpolar-c \
		--target-dir $(OLDEST_DIR)
	$(CC) -std=c11 $(C_WARNINGS) -Iinclude -Itools -O1 -o $(PROGRAM_DIR)/harness-oldest \
		$(filter %.c,$(HARNESS_INPUTS)) $(OLDEST_DIR)/release/libnrpolar.a $(SYSTEM_LIBS)
	$(PROGRAM_DIR)/harness-oldest $(DIGESTS) | diff -u $(HOST_DIGESTS) -

check-size: $(CARGO_SHARED) | $(PROGRAM_DIR)
	strip -o $(PROGRAM_DIR)/stripped.so $<
	@bytes=$$(wc -c <$(PROGRAM_DIR)/stripped.so); echo "$$bytes bytes"; test $$bytes -le 1400000
