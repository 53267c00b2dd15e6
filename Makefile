# make demo      send PBCH and PDCCH messages through noise
# make test      the Rust tests, the header check and the C harness
# make profile   time the decoder; for another machine, for example:
#                make profile RUST_TARGET=aarch64-unknown-linux-gnu CC=aarch64-linux-gnu-gcc
# make header    refresh include/nrpolar.h from src/ffi
# tools/tools.mk compares builds, and packaging/packaging.mk installs.
# c_tests/checks.mk has the slower checks, and c_tests/targets.mk those for the less usual targets.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CFLAGS ?= -O2 -g
# A Rust target triple; empty for this machine.
RUST_TARGET ?=
# What runs a program of RUST_TARGET here, such as qemu.
RUNNER ?=

export CARGO_TARGET_DIR
CARGO_FLAGS := --release $(if $(RUST_TARGET),--target $(RUST_TARGET))
ifneq ($(RUST_TARGET),)
  CARGO_TARGET_PREFIX := CARGO_TARGET_$(shell echo $(RUST_TARGET) | tr 'a-z.-' 'A-Z__')
  export $(CARGO_TARGET_PREFIX)_LINKER ?= $(firstword $(CC))
  ifneq ($(RUNNER),)
    export $(CARGO_TARGET_PREFIX)_RUNNER ?= $(RUNNER)
  endif
endif

RELEASE_DIR := $(CARGO_TARGET_DIR)/$(if $(RUST_TARGET),$(RUST_TARGET)/)release
PROGRAM_DIR := $(RELEASE_DIR)/c
HEADER := include/nrpolar.h
CARGO_ARCHIVE := $(RELEASE_DIR)/libnrpolar.a
CARGO_SHARED := $(RELEASE_DIR)/libnrpolar.so
BUILD_LIBRARY := $(CARGO) build $(CARGO_FLAGS) -p nrpolar-c

C_WARNINGS := -Wall -Wextra -Werror -pedantic
SYSTEM_LIBS := -lpthread -ldl -lm
# Builds $@ from the sources and archives among its prerequisites.
BUILD_PROGRAM = $(CC) -std=c11 $(C_WARNINGS) -Iinclude -Itools $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) \
	-o $@ $(filter %.c,$^) $(filter %.a,$^)

.PHONY: library test test-rust header check-header clean
.DELETE_ON_ERROR:

library:
	$(BUILD_LIBRARY)

# Cargo knows when these are stale. The empty recipe makes make look at their dates again.
$(CARGO_ARCHIVE) $(CARGO_SHARED): library ;

$(PROGRAM_DIR):
	mkdir -p $@

test: check-header check-exports test-rust test-c

test-rust:
	$(CARGO) test $(CARGO_FLAGS) --workspace

# Cargo names the build script's output directory only in its JSON messages.
GENERATED_HEADER = "$$($(BUILD_LIBRARY) --quiet --message-format=json | \
	sed -n 's|.*"out_dir":"\([^"]*/nrpolar-[0-9a-f]*/out\)".*|\1/nrpolar.h|p')"

header: library
	cp $(GENERATED_HEADER) $(HEADER)

check-header: library
	@diff -u $(HEADER) $(GENERATED_HEADER) || { echo "$(HEADER) is stale: run make header"; exit 1; }
	$(CC) -std=c99 $(C_WARNINGS) -fsyntax-only -x c $(HEADER)
ifneq ($(shell command -v $(firstword $(CXX))),)
	$(CXX) -std=c++11 $(C_WARNINGS) -fsyntax-only -x c++ $(HEADER)
else
	@echo "skipped: the header as C++11, for want of $(CXX)"
endif

clean:
	$(CARGO) clean

include tools/tools.mk
include c_tests/checks.mk
-include packaging/packaging.mk
include c_tests/targets.mk
