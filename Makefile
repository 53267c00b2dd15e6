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
RUN_CARGO := packaging/cargo.sh
HAS_CARGO := $(shell command -v $(firstword $(CARGO)))
HOST_TARGET = $(if $(HAS_CARGO),$(shell $(CARGO) -vV | sed -n 's/^host: //p'))
IS_FREESTANDING := $(findstring -none,$(RUST_TARGET))
# Only `make header` and `make check-header` need cbindgen. Without it a build is quicker, and the
# tests share the C library's.
WITHOUT_CBINDGEN := --no-default-features --features std
CARGO_FLAGS := --release $(WITHOUT_CBINDGEN) $(if $(RUST_TARGET),--target $(RUST_TARGET))
ifneq ($(RUST_TARGET),)
  CARGO_TARGET_PREFIX := CARGO_TARGET_$(shell echo $(RUST_TARGET) | tr 'a-z.-' 'A-Z__')
  # This machine's own target keeps its linker, since the build scripts have to run here.
  # A freestanding library is only an archive, and needs none.
  ifeq ($(filter $(HOST_TARGET),$(RUST_TARGET))$(IS_FREESTANDING),)
    export $(CARGO_TARGET_PREFIX)_LINKER ?= $(CURDIR)/packaging/cc.sh
  endif
  ifneq ($(RUNNER),)
    export $(CARGO_TARGET_PREFIX)_RUNNER ?= $(RUNNER)
  endif
endif

RELEASE_DIR := $(CARGO_TARGET_DIR)/$(if $(RUST_TARGET),$(RUST_TARGET)/)release
PROGRAM_DIR := $(RELEASE_DIR)/c
HEADER := include/nrpolar.h
CARGO_ARCHIVE := $(RELEASE_DIR)/libnrpolar.a
CARGO_SHARED := $(RELEASE_DIR)/libnrpolar.so

C_WARNINGS := -Wall -Wextra -Werror -pedantic
SYSTEM_LIBS := -lpthread -ldl -lm
# Builds $@ from the sources and archives among its prerequisites.
BUILD_PROGRAM = $(CC) -std=c11 $(C_WARNINGS) -Iinclude -Itools $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) \
	-o $@ $(filter %.c,$^) $(filter %.a,$^)

.PHONY: library test test-rust header check-header clean
.DELETE_ON_ERROR:

library:
	$(if $(IS_FREESTANDING),$(error $(RUST_TARGET) has no operating system: run make freestanding))
	$(RUN_CARGO) build $(CARGO_FLAGS)

# Cargo knows when these are stale. The empty recipe makes make look at their dates again.
$(CARGO_ARCHIVE) $(CARGO_SHARED): library ;

$(PROGRAM_DIR):
	mkdir -p $@

test: check-header check-exports test-rust test-c

test-rust:
	$(RUN_CARGO) test $(CARGO_FLAGS) --workspace

# Cargo names the build script's output directory only in its JSON messages.
GENERATE_HEADER = $(CARGO) check --release -p nrpolar --features header
GENERATED_HEADER = "$$($(GENERATE_HEADER) --quiet --message-format=json | \
	sed -n 's|.*"out_dir":"\([^"]*/nrpolar-[0-9a-f]*/out\)".*|\1/nrpolar.h|p')"

header:
	$(GENERATE_HEADER)
	cp $(GENERATED_HEADER) $(HEADER)

check-header:
	$(GENERATE_HEADER)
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
include packaging/packaging.mk
include c_tests/targets.mk
