# make install           the headers, the adapters, the libraries and the pkg-config and CMake files
# make dist              the same as a relocatable archive, for users without Rust
# make examples          build and run the examples
# make check-packaging   use the library from outside the checkout, in every supported way
# docs/installing.md describes the variables.

PREFIX ?= /usr/local
LIBDIR ?= lib

.PHONY: install dist examples check-packaging

PACKAGING_ENV = CC="$(CC)" LDFLAGS="$(LDFLAGS)" CARGO="$(CARGO)"
HAS_CARGO := $(shell command -v $(firstword $(CARGO)))

# sudo usually drops cargo from PATH, and `make && sudo make install` has to work.
install: $(if $(HAS_CARGO),library)
	$(if $(HAS_CARGO),,@echo "$(CARGO) is not on PATH: installing what was last built")
	@$(PACKAGING_ENV) PREFIX="$(PREFIX)" LIBDIR="$(LIBDIR)" DESTDIR="$(DESTDIR)" \
		packaging/install.sh $(CARGO_ARCHIVE)

dist: library
	@$(PACKAGING_ENV) packaging/dist.sh $(CARGO_ARCHIVE) \
		$(or $(RUST_TARGET),$(shell $(CARGO) -vV | sed -n 's/^host: //p')) $(CARGO_TARGET_DIR)/dist

C_EXAMPLES := $(patsubst %.c,$(PROGRAM_DIR)/example_%,$(notdir $(wildcard examples/*.c)))

$(C_EXAMPLES): $(PROGRAM_DIR)/example_%: examples/%.c examples/air.h $(HEADER) $(CARGO_ARCHIVE) \
		| $(PROGRAM_DIR)
	$(BUILD_PROGRAM) $(SYSTEM_LIBS)

$(PROGRAM_DIR)/example_cpp: examples/cmake/main.cpp include/nrpolar.hpp $(HEADER) $(CARGO_ARCHIVE) \
		| $(PROGRAM_DIR)
	$(CXX) -std=c++17 $(C_WARNINGS) -Iinclude $(CPPFLAGS) $(CXXFLAGS) $(LDFLAGS) \
		-o $@ $< $(CARGO_ARCHIVE) $(SYSTEM_LIBS)

examples: $(C_EXAMPLES) $(PROGRAM_DIR)/example_cpp
	$(CARGO) build $(CARGO_FLAGS) --workspace --example round_trip
	@set -e; for example in $^ $(RELEASE_DIR)/examples/round_trip; do \
		echo "== $$example"; $(RUNNER) $$example; \
	done

check-packaging:
	packaging/check/run.sh $(CHECKS)
