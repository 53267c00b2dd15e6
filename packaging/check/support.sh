# What the packaging checks share.
# shellcheck shell=bash disable=SC2034,SC2154

warnings=(-Wall -Wextra -Werror -pedantic)
# Release 0.1.0. Its examples and its README's program must build and run unchanged.
release_commit=0432d10d465f8e135e404f7b7b125740b6486ff4

set_up() {
  unset MAKEFLAGS MFLAGS MAKELEVEL DESTDIR PREFIX LIBDIR LD_LIBRARY_PATH
  # Under a git hook these would point every git command at the checkout.
  # shellcheck disable=SC2046
  unset $(git rev-parse --local-env-vars)
  target_dir=$(cd "$root" && realpath -m "${CARGO_TARGET_DIR:-target}")
  export CARGO_TARGET_DIR=$target_dir
  checkout_paths >"$work/paths"

  # The files as they are now, committed or not, behind a git URL.
  git_url=file://$work/nrpolar.git
  git init --quiet --bare --initial-branch=main "$work/nrpolar.git"
  local git=(git -C "$root" --git-dir="$work/nrpolar.git" --work-tree=.)
  "${git[@]}" add --all
  "${git[@]}" -c user.name=check -c user.email=check -c commit.gpgsign=false \
    commit --quiet --no-verify --message "The working tree"

  # The trees whose programs the checks build.
  trees=("$root")
  if git -C "$root" cat-file -e "$release_commit" 2>/dev/null; then
    mkdir "$work/release"
    git -C "$root" archive "$release_commit" README.md examples | tar -x -C "$work/release"
    trees+=("$work/release")
  else
    echo "skipped: the programs of release 0.1.0, for want of its commit. Run: git fetch --unshallow"
  fi

  # As on glibc before 2.34, a link with these options fails unless it asks for libpthread.
  mkdir "$work/old-glibc"
  echo 'only_in_libpthread = 0;' >"$work/old-glibc/libpthread.a"
  old_glibc=("-L$work/old-glibc" "-Wl,--require-defined=only_in_libpthread")

  prefix=$work/prefix
  make_in_checkout install PREFIX="$prefix" >/dev/null
  export PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig PKG_CONFIG_PATH=

  # Cargo keeps every git dependency for ever, so it gets a home that shares only the downloads.
  mkdir "$work/cargo-home"
  local entry
  for entry in "${CARGO_HOME:-$HOME/.cargo}"/{registry,config,config.toml}; do
    if [[ -e $entry ]]; then ln -s "$entry" "$work/cargo-home"; fi
  done
}

checkout_paths() {
  find "$root" \( -name .git -o -path "$target_dir" \) -prune -o -print | sort
}

make_in_checkout() {
  make --silent --no-print-directory -C "$root" "$@"
}

# For builds that compile the library anew: unoptimised, which is quickest, and in one target
# directory, so that the dependencies compile once. That is the directory that FetchContent would pick.
use_quick_cargo() {
  export CARGO_HOME=$work/cargo-home CARGO_PROFILE_RELEASE_OPT_LEVEL=0
  export CARGO_TARGET_DIR=$work/fetch_content/build/_deps/nrpolar-build/cargo
}

# with_aarch64 COMMAND...: the toolchain lives in the checkout's target directory, not in ours.
with_aarch64() {
  local ours=$CARGO_TARGET_DIR
  CARGO_TARGET_DIR=$target_dir "$root/.ci/with-aarch64" env CARGO_TARGET_DIR="$ours" "$@"
}

# link_with_pkg_config static|shared OUTPUT COMPILER [ARGUMENT...]
link_with_pkg_config() {
  local kind=$1 output=$2 flags
  shift 2
  if [[ $kind == static ]]; then
    flags="-static $(pkg-config --static --cflags --libs nrpolar)"
  else
    flags="$(pkg-config --cflags --libs nrpolar) -Wl,-rpath,$(pkg-config --variable=libdir nrpolar)"
  fi
  # shellcheck disable=SC2086
  "$@" "${warnings[@]}" -o "$output" $flags
  expect_linkage "$kind" "$output"
}

# run_c_programs PREFIX: every tree's C examples, README program and CMake example, on that installation.
run_c_programs() {
  local tree program kind
  for tree in "${trees[@]}"; do
    # shellcheck disable=SC2016
    sed -n '/^```c$/,/^```$/{/^```/!p}' "$tree/README.md" >readme.c
    for kind in static shared; do
      for program in "$tree"/examples/*.c; do
        PKG_CONFIG_LIBDIR=$1/lib/pkgconfig link_with_pkg_config $kind example cc -std=c11 "$program"
        ./example
      done
      PKG_CONFIG_LIBDIR=$1/lib/pkgconfig link_with_pkg_config $kind example cc -std=c99 readme.c
      [[ $(./example) == "ok: C0 FF ..." ]]
    done
    build_cmake_example -DCMAKE_PREFIX_PATH="$1" "$tree"
  done
}

# expect_no_build_paths FILE...: Yocto refuses a package that holds a path of the machine that built it.
expect_no_build_paths() {
  local paths=("$root" "$work" "$target_dir" "${CARGO_HOME:-$HOME/.cargo}" "${RUSTUP_HOME:-$HOME/.rustup}") found
  found=$(strings "$@" | grep -F "${paths[@]/#/--regexp=}") || true
  [[ -f $1 && -z $found ]] || fail "a library holds a build path: $found"
}

# expect_linkage static|shared PROGRAM
expect_linkage() {
  local needed expected=
  needed=$(readelf --dynamic "$2" | sed -n 's/.*(NEEDED).*\[\(libnrpolar.*\)\]/\1/p')
  [[ $1 == static ]] || expected=$soname
  [[ $needed == "$expected" ]] || fail "$2 should be linked $1, but needs '$needed'"
}

# expect_exports LIBRARY_DIRECTORY: exactly the header's functions, from both libraries.
expect_exports() {
  local list=(nm --defined-only --extern-only --format=just-symbols)
  diff <(declared_functions) <("${list[@]}" --dynamic "$1/libnrpolar.so" | sort)
  diff <(declared_functions) <("${list[@]}" "$1/libnrpolar.a" | sort)
}

# expect_untouched CLONE [FILE_OF_THE_TOOL]
expect_untouched() {
  local changes
  changes=$(git -C "$1" status --porcelain --ignored -- . ${2:+":!$2"})
  [[ -z $changes ]] || fail "a build wrote into its source tree: $changes"
}

# expect_refusal TEXT COMMAND...
expect_refusal() {
  local text=$1 output
  shift
  if output=$("$@" 2>&1); then fail "this should have failed: $*"; fi
  # CMake wraps its messages.
  [[ $(tr -s '\n ' ' ' <<<"$output") == *"$text"* ]] || fail "the error should say '$text': $output"
}
