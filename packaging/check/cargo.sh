# Users of cargo.
# shellcheck shell=bash disable=SC2154

# run_rust_example DEPENDENCY: as the main program of a new crate, beside a cdylib of its own.
run_rust_example() {
  mkdir -p user/src
  cp "$root/examples/round_trip.rs" user/src/main.rs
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
  "$CARGO_TARGET_DIR/release/user"
  # No link argument of ours may reach a dependent's library.
  readelf --dynamic "$CARGO_TARGET_DIR/release/libuser.so" >dynamic
  [[ $(<dynamic) != *libnrpolar* ]]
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
