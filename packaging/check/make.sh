# Users of make and pkg-config.
# shellcheck shell=bash disable=SC2154

check_install() {
  expect_exports "$prefix/lib"
  expect_no_build_paths "$prefix"/lib/libnrpolar.{a,so}
  # Cargo's own shared library is the independent list of what the crate exports.
  diff <(declared_functions) \
    <(nm --dynamic --defined-only --format=just-symbols "$target_dir/release/libnrpolar.so" | sort)
  [[ $(pkg-config --modversion nrpolar) == "$(cargo pkgid --manifest-path "$root/Cargo.toml" | sed 's/.*[#@]//')" ]]

  # As a distribution stages it, and as under sudo: no cargo on PATH, and a strict umask.
  local libdir=/opt/radio/lib/multiarch stage="$PWD/a stage"
  (umask 077 && make_in_checkout install CARGO=absent-cargo DESTDIR="$stage" PREFIX=/opt/radio LIBDIR=$libdir)
  [[ $(PKG_CONFIG_LIBDIR=$stage$libdir/pkgconfig pkg-config --variable=libdir nrpolar) == "$libdir" ]]
  [[ -z $(find "$stage" ! -perm -o=r) ]]
  if grep -rlF "$stage" "$stage"; then fail "DESTDIR is in an installed file"; fi
  build_cmake_example -Dnrpolar_DIR="$stage$libdir/cmake/nrpolar"
}

check_refusals() {
  local install=(make_in_checkout install PREFIX="$PWD/here")
  expect_refusal "must be an absolute path" make_in_checkout install PREFIX=relative
  expect_refusal "below PREFIX" "${install[@]}" LIBDIR="$PWD/elsewhere"
  expect_refusal "make RUST_TARGET=" "${install[@]}" CC=aarch64-linux-gnu-gcc
  expect_refusal "make RUST_TARGET=" "${install[@]}" CC="cc -m32"
  expect_refusal "run make freestanding" "${install[@]}" RUST_TARGET=aarch64-unknown-none
  expect_refusal "Install Rust" make_in_checkout CARGO=absent-cargo
  [[ ! -e here ]]

  local cross=(cmake -S "$root" -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY)
  expect_refusal "make freestanding" "${cross[@]}" -B system -DCMAKE_SYSTEM_NAME=FreeBSD
  expect_refusal "set NRPOLAR_RUST_TARGET" "${cross[@]}" -B processor -DCMAKE_SYSTEM_NAME=Generic \
    -DCMAKE_SYSTEM_PROCESSOR=cortex-r5
}

# A program that was linked to release 0.1.0 would misread this library's structs.
check_old_binary() {
  echo 'void nrpolar_version(void) {}' | cc -shared -fPIC -Wl,-soname,libnrpolar.so.0 -o old.so -x c -
  echo 'void nrpolar_version(void); int main(void) { nrpolar_version(); }' | cc -o old -x c - -x none old.so
  # ldconfig adds a link for each SONAME.
  cp -R "$prefix/lib" .
  /sbin/ldconfig -n lib
  [[ $(LD_LIBRARY_PATH=lib ldd old) != *"=> lib/"* && $(readelf --dynamic old) == *"[libnrpolar.so.0]"* ]]
}

check_examples() {
  run_c_programs "$prefix"

  # Straight from `cargo build --release`, where no file has the SONAME's name.
  mkdir plain
  cp "$target_dir/release/libnrpolar.so" plain
  cc -I"$root/include" "$root/examples/pbch.c" -Lplain -lnrpolar -o example
  LD_LIBRARY_PATH=plain ./example

  make_in_checkout examples
}

check_neighbours() {
  local lto order
  for lto in off fat; do
    rustc --edition 2024 --crate-type staticlib -O -C lto=$lto "$checks/neighbour.rs"
    for order in "$prefix/lib/libnrpolar.a libneighbour.a" "libneighbour.a $prefix/lib/libnrpolar.a"; do
      # shellcheck disable=SC2086
      cc "${warnings[@]}" -I"$prefix/include" "$checks/neighbour.c" $order $system_libraries -o program
      ./program
    done
  done

  # Ahead of libm on the command line, our archive must leave fmod to it.
  cc -I"$prefix/include" "$checks/neighbour.c" "$prefix/lib/libnrpolar.a" -lm libneighbour.a -o program
  [[ $(nm --undefined-only program) == *" fmod@GLIBC"* ]]
}

check_other_linkers() {
  local linker kind
  for linker in mold gold; do
    # The compiler then takes this for `ld`.
    mkdir $linker
    ln -s "$(command -v ld.$linker)" $linker/ld
    make_in_checkout install PREFIX="$PWD/$linker" CC="cc -B$PWD/$linker/"
    expect_exports $linker/lib
    [[ $(readelf --wide --sections --string-dump=.comment $linker/lib/libnrpolar.so) == *$linker* ]]
    for kind in static shared; do
      PKG_CONFIG_LIBDIR=$PWD/$linker/lib/pkgconfig \
        link_with_pkg_config $kind example cc -B"$PWD/$linker/" "$root/examples/pbch.c"
      ./example
    done
  done
}

check_wrapper() {
  link_with_pkg_config shared wrapper c++ -std=c++17 -fno-exceptions -fno-rtti \
    -fsanitize=address,undefined -fno-sanitize-recover=all "$checks/wrapper.cpp"
  ./wrapper
}

check_adapters() {
  local test
  for test in "$root"/adapters/tests/*.c; do
    link_with_pkg_config shared test cc -std=c99 -fsanitize=address,undefined \
      -fno-sanitize-recover=all "$test" "$root/adapters/tests/linked/second_file.c"
    ./test
  done
  link_with_pkg_config shared test c++ -std=c++17 -fno-exceptions -fno-rtti -Wshadow -Wextra-semi \
    -fsanitize=address,undefined -fno-sanitize-recover=all "$root/adapters/tests/ocudu.cpp"
  ./test
  local threads=$root/adapters/tests/threads
  link_with_pkg_config shared plugin.so cc -std=c99 -shared -fPIC "$threads/plugin.c"
  cc -std=c99 -pthread "${warnings[@]}" -I"$prefix/include" "$threads/host.c" -ldl -o host
  ./host ./plugin.so
  # A static program frees a thread's context in another way.
  local kind
  for kind in static shared; do
    link_with_pkg_config $kind test cc -std=c99 "$threads/thread_end.c"
    ./test
  done
  link_with_pkg_config shared test cc -std=c99 "${old_glibc[@]}" "$threads/thread_end.c"
  # Both stacks have C++ callers too.
  c++ -std=c++11 "${warnings[@]}" -Wconversion -I"$prefix/include" -fsyntax-only -x c++ "$prefix"/include/nrpolar_*.h
}

check_dist() {
  tar -xzf "$(make_in_checkout dist)"
  mv nrpolar-"$version"-* moved
  expect_exports moved/lib
  run_c_programs "$PWD/moved"
  [[ -f moved/share/doc/nrpolar/examples/pbch.c && -f moved/share/doc/nrpolar/CHANGELOG.md ]]
  cc -Imoved/include -fsyntax-only "$checks/adapters.c"
  [[ $(ldd example) == *"$PWD/moved/"* ]]
  grep '^wide ' moved/share/doc/nrpolar/THIRD-PARTY
  grep Copyright moved/share/doc/nrpolar/licences/bytemuck/LICENSE-MIT
  [[ -f moved/share/doc/nrpolar/include/nrpolar.h ]]
}

check_cross_make() {
  # Like an SDK's, this compiler is useless without its sysroot. `env` stands for ccache.
  cat >sdk-gcc <<'SCRIPT'
#!/bin/sh
[ "$1" = "--sysroot=/an sdk" ] && shift && exec aarch64-linux-gnu-gcc "$@"
SCRIPT
  chmod +x sdk-gcc
  # Cargo links its own shared library again only if that is missing.
  rm -f "$target_dir"/aarch64-unknown-linux-gnu/release/deps/libnrpolar.so
  with_aarch64 env -u CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER make -C "$root" install PREFIX="$PWD/arm" \
    RUST_TARGET=aarch64-unknown-linux-gnu CC="env $PWD/sdk-gcc --sysroot='/an sdk'"
  expect_exports arm/lib
  expect_no_build_paths arm/lib/libnrpolar.{a,so}
  expect_refusal "(for aarch64" configure -S "$root/examples/cmake" -B build -DCMAKE_PREFIX_PATH="$PWD/arm"
  local kind
  for kind in static shared; do
    PKG_CONFIG_LIBDIR=$PWD/arm/lib/pkgconfig \
      link_with_pkg_config $kind example aarch64-linux-gnu-gcc "$root/examples/pdcch_search.c"
    with_aarch64 qemu-aarch64 ./example
  done
}
