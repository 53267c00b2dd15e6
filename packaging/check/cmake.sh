# Users of CMake.
# shellcheck shell=bash disable=SC2154

configure() {
  CFLAGS=${warnings[*]} CXXFLAGS=${warnings[*]} cmake -Werror=dev -DOLD_GLIBC="${old_glibc[*]}" "$@"
}

# build_cmake_example OPTION_THAT_FINDS_NRPOLAR [TREE]
build_cmake_example() {
  rm -rf example-build
  configure -S "${2:-$root}/examples/cmake" -B example-build "$1"
  cmake --build example-build
  expect_linkage shared example-build/receiver
  example-build/receiver
}

# expect_users BUILD_DIRECTORY [RUNNER...]
expect_users() {
  local kind
  for kind in static shared; do
    expect_linkage $kind "$1/${kind}_user"
    "${@:2}" "$1/${kind}_user"
  done
}

check_find_package() {
  configure -S "$checks/installed" -B build -DCMAKE_PREFIX_PATH="$prefix"
  cmake --build build
  expect_users build

  # Projects for other machines.
  local other=(configure -S "$checks/installed" -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY)
  expect_refusal "(for x86_64" "${other[@]}" -B narrow -DCMAKE_C_FLAGS=-m32
  expect_refusal "(for x86_64" "${other[@]}" -B arm -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc
}

check_fetch_content() {
  use_quick_cargo
  (unset CARGO_TARGET_DIR && configure -S "$checks/vendored" -B build -DGIT_URL="$git_url")
  cmake --build build --parallel 2
  expect_users build
  expect_exports build/_deps/nrpolar-build/lib

  # The same source and the same compiled library, as a subdirectory and then on its own.
  local source=$PWD/build/_deps/nrpolar-src
  configure -S "$checks/vendored" -B subdirectory -DSOURCE="$source"
  cmake --build subdirectory --parallel 2
  expect_users subdirectory

  configure -S "$source" -B alone
  cmake --build alone
  cmake --install alone --prefix installed
  expect_no_build_paths installed/lib/libnrpolar.{a,so}
  run_c_programs "$PWD/installed"
  cc -Iinstalled/include -fsyntax-only "$checks/adapters.c"
  expect_untouched "$source"
}

check_cross_cmake() {
  use_quick_cargo
  git clone --quiet "$git_url" source
  configure -S "$checks/vendored" -B build -DSOURCE="$PWD/source" \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++
  # The toolchain's settings must be enough: cargo is told of no linker.
  with_aarch64 env -u CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER cmake --build build
  expect_users build with_aarch64 qemu-aarch64
  expect_untouched source
}

# The library is that of `make check-freestanding`, and is compiled once for both.
check_bare_cmake() {
  export CARGO_TARGET_DIR=$target_dir/other-targets
  local tree with_rust=("$root/.ci/with-rust-for" aarch64-unknown-none)
  for tree in "${trees[@]}"; do
    "${with_rust[@]}" cmake -Werror=dev -S "$checks/bare" -B build -DSOURCE="$root" \
      -DEXAMPLE="$tree/examples/bare_metal" -DCMAKE_SYSTEM_NAME=Generic -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
      -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
    "${with_rust[@]}" cmake --build build --clean-first
    timeout 60 qemu-system-aarch64 -machine virt -cpu cortex-a53 -nodefaults -display none \
      -serial file:printed -kernel build/example
    diff "$tree/examples/bare_metal/expected.txt" printed
  done
  expect_no_build_paths build/nrpolar/lib/libnrpolar.a
}
