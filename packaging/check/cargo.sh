# Users of cargo.
# shellcheck shell=bash disable=SC2154

# run_rust_example DEPENDENCY: every tree's, as the programs of a new crate with a cdylib of its own.
run_rust_example() {
  mkdir -p user/src/bin
  local index
  for index in "${!trees[@]}"; do
    cp "${trees[index]}/examples/round_trip.rs" "user/src/bin/example_$index.rs"
  done
  echo 'pub use nrpolar::Code;' >user/src/lib.rs
  # Our versions of the dependencies: they are downloaded already.
  cp "$root/Cargo.lock" user
  cat >user/Cargo.toml <<TOML
[package]
name = "user"
edition = "2024"

[lib]
crate-type = ["cdylib"]

[dependencies]
nrpolar = { $1 }
TOML
  cargo build --release --manifest-path user/Cargo.toml
  for index in "${!trees[@]}"; do "$CARGO_TARGET_DIR/release/example_$index"; done
  # No link argument of ours may reach a dependent's library.
  readelf --dynamic "$CARGO_TARGET_DIR/release/libuser.so" >dynamic
  [[ $(<dynamic) != *libnrpolar* ]]
  # Nor may a C function, or what generates their header.
  nm --dynamic "$CARGO_TARGET_DIR/release/libuser.so" >symbols
  [[ $(<symbols) != *nrpolar_* ]]
  cargo tree --manifest-path user/Cargo.toml --package nrpolar --prefix none --no-dedupe | sort -u >crates
  [[ $(<crates) != *cbindgen* && $(wc -l <crates) -le 11 ]] || fail "a Rust user builds too much: $(<crates)"
}

check_cargo_package() {
  use_quick_cargo
  git clone --quiet "$git_url" source
  # Building the example is the verification.
  cargo package --manifest-path source/Cargo.toml --package nrpolar --locked --no-verify
  expect_untouched source

  mkdir used pristine
  tar -xzf "$CARGO_TARGET_DIR/package/nrpolar-$version.crate" --strip-components=1 -C used
  cp -R used/. pristine
  ls used/LICENSE-{APACHE,MIT} used/include/nrpolar.{h,hpp}
  run_rust_example 'path = "../used"'
  diff --recursive pristine used
}

check_cargo_git() {
  use_quick_cargo
  run_rust_example "git = \"$git_url\""
  expect_untouched "$CARGO_HOME"/git/checkouts/nrpolar-*/* .cargo-ok
}

check_cargo_install() {
  use_quick_cargo
  cargo install --git "$git_url" nrpolar-cli --locked --root installed
  [[ $(installed/bin/nrpolar --version) == "nrpolar $version" ]]
  expect_untouched "$CARGO_HOME"/git/checkouts/nrpolar-*/* .cargo-ok
}

check_oldest_rust() {
  local promised needed
  promised=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")
  needed=$(cargo metadata --manifest-path "$root/Cargo.toml" --locked --format-version 1 \
    --filter-platform host-tuple | grep -oP '"rust_version":"\K\d+\.\d+' | sort --version-sort | tail -n 1)
  [[ $needed == "$promised" ]] || fail "a dependency needs Rust $needed, but Cargo.toml promises $promised"
  grep -F "oldest supported Rust is $promised" "$root/docs/installing.md"
}
