# Users of CMake.
# shellcheck shell=bash disable=SC2154

configure() {
  CFLAGS=${warnings[*]} CXXFLAGS=${warnings[*]} cmake -Werror=dev "$@"
}

# build_cmake_example OPTION_THAT_FINDS_NRPOLAR
build_cmake_example() {
  configure -S "$root/examples/cmake" -B example-build "$1"
  cmake --build example-build
  expect_linkage shared example-build/receiver
  example-build/receiver
}

# expect_vendored_users BUILD_DIRECTORY [RUNNER...]
expect_vendored_users() {
  local kind
  for kind in static shared; do
    expect_linkage $kind "$1/${kind}_user"
    "${@:2}" "$1/${kind}_user"
  done
}

check_find_package() {
  build_cmake_example -DCMAKE_PREFIX_PATH="$prefix"
  configure -S "$checks/installed" -B build -DCMAKE_PREFIX_PATH="$prefix"
  cmake --build build
  expect_linkage static build/static_user
  build/static_user
}

check_fetch_content() {
  use_quick_cargo
  (unset CARGO_TARGET_DIR && configure -S "$checks/vendored" -B build -DGIT_URL="$git_url")
  cmake --build build --parallel 2
  expect_vendored_users build
  expect_exports build/_deps/nrpolar-build/lib

  # The same source and the same compiled library, as a subdirectory and then on its own.
  local source=$PWD/build/_deps/nrpolar-src
  configure -S "$checks/vendored" -B subdirectory -DSOURCE="$source"
  cmake --build subdirectory --parallel 2
  expect_vendored_users subdirectory

  configure -S "$source" -B alone
  cmake --build alone
  cmake --install alone --prefix installed
  build_cmake_example -DCMAKE_PREFIX_PATH="$PWD/installed"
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
  expect_vendored_users build with_aarch64 qemu-aarch64
  expect_untouched source
}
