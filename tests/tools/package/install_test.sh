#!/bin/bash
# Uses ropsim as someone without the checkout does.
#   install_test.sh installed BUILD     cmake --install, then every header, library and example
#   install_test.sh deb BUILD           the contents of the Debian package
#   install_test.sh subdirectory        the golden example through add_subdirectory
#   install_test.sh clone BUILD         builds and installs the files that a clone has
# The last compiles through ccache with the options of BUILD, and so finds the objects of BUILD.
set -euo pipefail

source_dir=$(cd "$(dirname "$0")/../../.." && pwd -P)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

expect() {
  local pattern=$1 output
  shift
  output=$("$@" 2>&1) || true
  grep -qE "$pattern" <<< "$output" || { echo "'$*' did not print '$pattern' but: $output"; exit 1; }
}

quietly() {
  "$@" > "$work/log" 2>&1 || { cat "$work/log"; exit 1; }
}

runs_the_main_job() {
  cd "$work"
  expect 'golden, tlm and rtl agree' "$1/bin/ropsim" check "$1/share/ropsim/traces/own-separate-alpha.trace" \
    --frames 0 --out checked
  test -s checked/frame-0000.png
  test -s "$1/share/ropsim/rtl/rop_pipe.sv"
  expect 'pixels per clock' "$1/bin/ropsim" replay "$1/share/ropsim/traces/alpha-test.rop" \
    --config "$1/share/ropsim/presets/geforce-6800-ultra.toml"
}

headers_are_the_released_and_the_public() {
  {
    cat "$source_dir"/tests/released/*/headers.txt
    grep -oP '\x60\K\w+/\w+\.h(?=\x60)' "$source_dir/docs/reference/api.md"
    # Where a released header lies now.
    grep -oP '^[^# ]+(?= )' "$source_dir/model/released/headers.txt"
  } | sort -u > "$work/promised"
  find "$1" -type f -printf '%P\n' | sort | diff "$work/promised" - ||
    { echo "<: released or in docs/reference/api.md, but not installed. >: installed, but neither."; exit 1; }
}

# build_example SOURCE NAME [FLAG...]
build_example() {
  quietly cmake -S "$1" -B "$work/$2" -G Ninja "${@:3}"
  quietly cmake --build "$work/$2" -j 1
}

golden_example_works_without_systemc() {
  expect '^BF808080$' "$work/$1/golden_example"
  if ldd "$work/$1/golden_example" | grep -i systemc; then exit 1; fi
}

# examples_work FOLDER NAME
examples_work() {
  # Without pkg-config, SystemC cannot be found.
  build_example "$1/golden" "$2-golden" -DCMAKE_PREFIX_PATH="$work/prefix" -DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON
  golden_example_works_without_systemc "$2-golden"
  build_example "$1/platform" "$2-platform" -DCMAKE_PREFIX_PATH="$work/prefix"
  expect '^[1-9][0-9]* fragments in .* with [1-9][0-9]* transfers' \
    "$work/$2-platform/platform_example" "$work/prefix/share/ropsim/traces/vertex-alpha.rop"
  [[ -d $1/replay ]] || return 0
  local trace=$work/prefix/share/ropsim/traces/alpha-test.rop
  build_example "$1/replay" "$2-replay" -DCMAKE_PREFIX_PATH="$work/prefix"
  expect '^frame 0, pass 0: X8R8G8B8.* cycles' "$work/$2-replay/replay_example" "$trace"
  build_example "$1/idea" "$2-idea" -DCMAKE_PREFIX_PATH="$work/prefix"
  expect 'reads-first +[1-9]' "$work/$2-idea/idea_example" "$trace" "$work/$2-idea/out"
}

make_clone() {
  git -C "$source_dir" rev-parse > /dev/null 2>&1 || { echo "skipped: this is no git checkout"; exit 77; }
  # What a commit of the working tree would hold.
  mkdir "$work/clone"
  (cd "$source_dir" && git ls-files -z --cached --others --exclude-standard | while read -rd '' file; do
    [[ ! -e $file ]] || printf '%s\0' "$file"
  done | xargs -0 cp --parents --target-directory "$work/clone")
}

case $1 in
  installed)
    cmake --install "$2" --prefix "$work/prefix" > /dev/null
    runs_the_main_job "$work/prefix"
    headers_are_the_released_and_the_public "$work/prefix/include/ropsim"
    build_example "$source_dir/tests/tools/package/everything" everything -DCMAKE_PREFIX_PATH="$work/prefix"
    examples_work "$work/prefix/share/ropsim/examples" today
    for release in "$source_dir"/tests/released/*/; do
      examples_work "$release/examples" "$(basename "$release")"
    done
    expect 'Simulation stopped by user' "$work/today-platform/platform_example" "$work/prefix/share/ropsim/traces/alpha-test.rop"
    ;;
  deb)
    cpack --config "$2/CPackConfig.cmake" -B "$work/package" > /dev/null
    expect 'libsystemc' dpkg-deb --field "$work"/package/ropsim_*.deb Depends
    dpkg-deb --extract "$work"/package/ropsim_*.deb "$work/root"
    runs_the_main_job "$work/root/usr"
    ;;
  subdirectory)
    make_clone
    # The first release's example, since its header paths and targets must work this way too.
    build_example "$work/clone/tests/released/9993ff8/examples/golden" golden \
      -DROPSIM_CHECKOUT="$work/clone" -DROPSIM_UNITY=ON
    golden_example_works_without_systemc golden
    ;;
  clone)
    make_clone
    build=$work/clone/build
    mapfile -t options < <(sed -En 's/^(ROPSIM_(UNITY|WERROR)|CMAKE_(BUILD_TYPE|CXX_COMPILER|CXX_FLAGS)):[A-Z]+=/-D\1=/p' "$2/CMakeCache.txt")
    quietly cmake -S "$work/clone" -B "$build" -G Ninja -DROPSIM_TESTS=OFF -DROPSIM_RTL_CONFIGS=default "${options[@]}"
    quietly cmake --build "$build" -j 2 --target ropsim
    cmake --install "$build" --prefix "$work/prefix" > /dev/null
    quietly cmake -B "$build" -S "$work/clone" -DROPSIM_RTL=OFF
    quietly cmake --build "$build" -j 2 --target ropsim
    expect 'built without Verilator' "$build/ropsim" replay "$work/clone/traces/alpha-test.rop" --engine rtl --out "$work/out"
    expect 'pixels per clock' "$build/ropsim" replay "$work/clone/traces/alpha-test.rop" --out "$work/out"
    rm -rf "$work/clone"
    runs_the_main_job "$work/prefix"
    ;;
  *) exit 2 ;;
esac
echo "$1: passed"
