# Users of make and pkg-config.
# shellcheck shell=bash disable=SC2154

check_install() {
  expect_exports "$prefix/lib"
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

  expect_refusal "must be an absolute path" make_in_checkout install PREFIX=relative
  expect_refusal "below PREFIX" make_in_checkout install PREFIX="$PWD/here" LIBDIR="$PWD/elsewhere"
  expect_refusal "same target" make_in_checkout install PREFIX="$PWD/here" CC=aarch64-linux-gnu-gcc
}

check_examples() {
  local example kind
  for example in "$root"/examples/*.c; do
    for kind in static shared; do
      link_with_pkg_config $kind example cc -std=c11 "$example"
      ./example
    done
  done

  # shellcheck disable=SC2016
  sed -n '/^```c$/,/^```$/{/^```/!p}' "$root/README.md" >readme.c
  link_with_pkg_config static example cc -std=c99 readme.c
  [[ $(./example) == *": C0 FF ..." ]]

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
    link_with_pkg_config shared test cc -std=c99 -pthread -fsanitize=address,undefined \
      -fno-sanitize-recover=all "$test" "$root/adapters/tests/linked/second_file.c"
    ./test
  done
  link_with_pkg_config shared test c++ -std=c++17 -pthread -fno-exceptions -fno-rtti -Wshadow -Wextra-semi \
    -fsanitize=address,undefined -fno-sanitize-recover=all "$root/adapters/tests/ocudu.cpp"
  ./test
  local threads=$root/adapters/tests/threads
  link_with_pkg_config shared plugin.so cc -std=c99 -pthread -shared -fPIC "$threads/plugin.c"
  cc -std=c99 -pthread "${warnings[@]}" -I"$prefix/include" "$threads/host.c" -ldl -o host
  ./host ./plugin.so
  # A static program frees a thread's context in another way.
  local kind
  for kind in static shared; do
    link_with_pkg_config $kind test cc -std=c99 -pthread "$threads/thread_end.c"
    ./test
  done
  # Both stacks have C++ callers too.
  c++ -std=c++11 "${warnings[@]}" -Wconversion -I"$prefix/include" -fsyntax-only -x c++ "$prefix"/include/nrpolar_*.h
}

check_dist() {
  tar -xzf "$(make_in_checkout dist)"
  mv nrpolar-"$version"-* moved
  expect_exports moved/lib
  local kind
  for kind in static shared; do
    PKG_CONFIG_LIBDIR=$PWD/moved/lib/pkgconfig \
      link_with_pkg_config $kind example cc moved/share/doc/nrpolar/examples/pbch.c
    ./example
  done
  cc -Imoved/include -fsyntax-only "$checks/adapters.c"
  [[ $(ldd example) == *"$PWD/moved/"* ]]
  build_cmake_example -DCMAKE_PREFIX_PATH="$PWD/moved"
  grep '^wide ' moved/share/doc/nrpolar/THIRD-PARTY
  grep Copyright moved/share/doc/nrpolar/licences/aligned-vec/LICENSE
  [[ -f moved/share/doc/nrpolar/include/nrpolar.h ]]
}

check_cross_make() {
  with_aarch64 make -C "$root" install PREFIX="$PWD/arm" \
    RUST_TARGET=aarch64-unknown-linux-gnu CC=aarch64-linux-gnu-gcc
  expect_exports arm/lib
  local kind
  for kind in static shared; do
    PKG_CONFIG_LIBDIR=$PWD/arm/lib/pkgconfig \
      link_with_pkg_config $kind example aarch64-linux-gnu-gcc "$root/examples/pdcch_search.c"
    with_aarch64 qemu-aarch64 ./example
  done
}
