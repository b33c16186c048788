#!/bin/bash
# Uses ropsim as someone without the checkout does.
#   install_test.sh installed BUILD   cmake --install, then the examples through find_package
#   install_test.sh deb BUILD         the contents of the Debian package
#   install_test.sh subdirectory      the golden example through add_subdirectory (a minute)
#   install_test.sh clone [FLAG...]   builds and installs a fresh clone (several minutes)
set -euo pipefail

source_dir=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

expect() {
  local pattern=$1 output
  shift
  output=$("$@" 2>&1) || true
  grep -qE "$pattern" <<< "$output" || { echo "'$*' did not print '$pattern' but: $output"; exit 1; }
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

build_example() {
  local example=$1
  shift
  cmake -S "$example" -B "$work/$(basename "$example")" -G Ninja "$@" > /dev/null
  cmake --build "$work/$(basename "$example")" > /dev/null
}

golden_example_works_without_systemc() {
  expect '^BF808080$' "$work/golden/golden_example"
  if ldd "$work/golden/golden_example" | grep -i systemc; then exit 1; fi
}

case $1 in
  installed)
    cmake --install "$2" --prefix "$work/prefix" > /dev/null
    runs_the_main_job "$work/prefix"
    examples=$work/prefix/share/ropsim/examples
    # Without pkg-config, SystemC cannot be found.
    build_example "$examples/golden" -DCMAKE_PREFIX_PATH="$work/prefix" -DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON
    golden_example_works_without_systemc
    build_example "$examples/platform" -DCMAKE_PREFIX_PATH="$work/prefix"
    expect '^[1-9][0-9]* fragments in .* with [1-9][0-9]* transfers' \
      "$work/platform/platform_example" "$work/prefix/share/ropsim/traces/vertex-alpha.rop"
    ;;
  deb)
    cpack --config "$2/CPackConfig.cmake" -B "$work/package" > /dev/null
    expect 'libsystemc' dpkg-deb --field "$work"/package/ropsim_*.deb Depends
    dpkg-deb --extract "$work"/package/ropsim_*.deb "$work/root"
    runs_the_main_job "$work/root/usr"
    ;;
  subdirectory)
    build_example "$source_dir/tb/examples/golden" -DROPSIM_CHECKOUT="$source_dir"
    golden_example_works_without_systemc
    ;;
  clone)
    git clone --quiet "file://$source_dir" "$work/clone"
    cmake -S "$work/clone" -B "$work/build" -G Ninja -DROPSIM_TESTS=OFF -DROPSIM_RTL_CONFIGS=default "${@:2}" > /dev/null
    cmake --build "$work/build" > /dev/null
    cmake --install "$work/build" --prefix "$work/prefix" > /dev/null
    cmake -B "$work/build" -S "$work/clone" -DROPSIM_RTL=OFF > /dev/null
    cmake --build "$work/build" --target ropsim > /dev/null
    expect 'built without Verilator' "$work/build/ropsim" replay "$work/clone/traces/alpha-test.rop" --engine rtl --out "$work/out"
    expect 'pixels per clock' "$work/build/ropsim" replay "$work/clone/traces/alpha-test.rop" --out "$work/out"
    rm -rf "$work/clone" "$work/build"
    runs_the_main_job "$work/prefix"
    ;;
  *) exit 2 ;;
esac
echo "$1: passed"
