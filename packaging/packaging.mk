# make install           the headers, the adapters, the libraries and the pkg-config and CMake files
# make dist              the same as a relocatable archive, for users without Rust
# make freestanding      the static library for a RUST_TARGET with no operating system
# make boot-example      build examples/bare_metal on that library for AArch64, and boot it under qemu
# make examples          build and run the examples
# make check-packaging   use the library from outside the checkout, in every supported way
# docs/installing.md describes the variables.

PREFIX ?= /usr/local
LIBDIR ?= lib

.PHONY: install dist freestanding boot-example examples check-packaging

# sudo usually drops cargo from PATH, and `make && sudo make install` has to work.
install: $(if $(HAS_CARGO),library)
	$(if $(HAS_CARGO),,@echo "$(CARGO) is not on PATH: installing what was last built")
	@PREFIX="$(PREFIX)" LIBDIR="$(LIBDIR)" DESTDIR="$(DESTDIR)" packaging/install.sh $(CARGO_ARCHIVE)

dist: library
	@packaging/dist.sh $(CARGO_ARCHIVE) $(or $(RUST_TARGET),$(HOST_TARGET)) $(CARGO_TARGET_DIR)/dist

FREESTANDING_DIR := $(CARGO_TARGET_DIR)/$(RUST_TARGET)/freestanding
FREESTANDING_ARCHIVE := $(FREESTANDING_DIR)/libnrpolar.a

freestanding:
	$(if $(RUST_TARGET),,$(error make freestanding needs a RUST_TARGET, such as aarch64-unknown-none))
	packaging/freestanding.sh $(RUST_TARGET) $(FREESTANDING_DIR)

$(FREESTANDING_ARCHIVE): freestanding ;

$(FREESTANDING_DIR)/example.elf: $(wildcard examples/bare_metal/*) $(HEADER) $(FREESTANDING_ARCHIVE)
	$(CC) -std=c11 $(C_WARNINGS) -Iinclude $(CFLAGS) -ffreestanding -fno-stack-protector -nostdlib -static \
		-T $(filter %.ld,$^) -o $@ $(filter %.S %.c %.a,$^)

boot-example: $(FREESTANDING_DIR)/example.elf
	timeout 60 qemu-system-aarch64 -machine virt -cpu cortex-a53 -nodefaults -display none \
		-serial file:$(FREESTANDING_DIR)/example.txt -kernel $<
	@cat $(FREESTANDING_DIR)/example.txt

C_EXAMPLES := $(patsubst %.c,$(PROGRAM_DIR)/example_%,$(notdir $(wildcard examples/*.c)))

$(C_EXAMPLES): $(PROGRAM_DIR)/example_%: examples/%.c $(wildcard examples/*.h) $(HEADER) $(CARGO_ARCHIVE) \
		| $(PROGRAM_DIR)
	$(BUILD_PROGRAM) $(SYSTEM_LIBS)

$(PROGRAM_DIR)/example_cpp: examples/cmake/main.cpp include/nrpolar.hpp $(HEADER) $(CARGO_ARCHIVE) \
		| $(PROGRAM_DIR)
	$(CXX) -std=c++17 $(C_WARNINGS) -Iinclude $(CPPFLAGS) $(CXXFLAGS) $(LDFLAGS) \
		-o $@ $< $(CARGO_ARCHIVE) $(SYSTEM_LIBS)

# With --workspace, the Rust example's dependencies are those that `make test` has compiled.
examples: $(C_EXAMPLES) $(PROGRAM_DIR)/example_cpp
	$(RUN_CARGO) build $(CARGO_FLAGS) --workspace --example round_trip
	@set -e; for example in $^ $(RELEASE_DIR)/examples/round_trip; do \
		echo "== $$example"; $(RUNNER) $$example; \
	done

check-packaging:
	packaging/check/run.sh $(CHECKS)
