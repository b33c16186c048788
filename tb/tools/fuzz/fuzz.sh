#!/bin/bash
# usage: tb/tools/fuzz/fuzz.sh [SECONDS [FORMAT...]]
# Fuzzes each FORMAT (trace, rop, ropq, shader) for SECONDS (600) under ASan and UBSan.
# The corpora grow in build-fuzz/corpus, and an input that fails is kept in build-fuzz/findings.
set -euo pipefail
cd "$(dirname "$0")/../../.."

seconds=${1:-600}
formats=("${@:2}")
[ ${#formats[@]} -gt 0 ] || formats=(trace rop ropq shader)
tools=build-fuzz/tb/tools/fuzz
seeds=build-fuzz/seeds

build() { cmake --build build-fuzz --target "$@"; }

# seeds_from_test PROGRAM FORMAT: the tests write their inputs when they are given a folder.
seeds_from_test() {
  cmake --build build --target "$1_test"
  ROPSIM_SEED_DIR=$seeds/$2 "build/tests/$1/$1_test" --gtest_brief=1
}

seed_trace() {
  local file name
  build fuzz_seed
  for file in traces/*.trace; do
    name=$seeds/trace/${file##*/}
    cp "$file" "$name"
    $tools/fuzz_seed events <"$file" >"$name.events"
    gzip <"$name.events" >"$name.gz"
    if command -v zstd >/dev/null; then zstd <"$name.events" >"$name.zst"; fi
  done
  # The device's tests are small captures that reach far more of it than the sample traces do.
  seeds_from_test d3d9 trace
}

seed_ropq() {
  local file
  build fuzz_seed
  for file in traces/*.rop traces/*/*.rop; do
    $tools/fuzz_seed recording <"$file" >"$seeds/ropq/${file##*/}q"
    $tools/fuzz_seed records <"$file" >"$seeds/ropq/${file##*/}.records"
  done
}

cmake -S . -B build-fuzz -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS" -DROPSIM_TOOLS=OFF \
  -DROPSIM_UNITY=ON -DROPSIM_FUZZ=ON -DROPSIM_SANITIZE=address,undefined
# Recording the stack of every allocation would take much of the time.
export ASAN_OPTIONS=${ASAN_OPTIONS:-malloc_context_size=0}
status=0
for format in "${formats[@]}"; do
  build "fuzz_$format"
  mkdir -p "$seeds/$format" "build-fuzz/corpus/$format" build-fuzz/findings
  case $format in
    trace) seed_trace ;;
    rop) cp traces/*.rop traces/*/*.rop $seeds/rop ;;
    ropq) seed_ropq ;;
    shader) seeds_from_test shader shader ;;
  esac
  "$tools/fuzz_$format" "build-fuzz/corpus/$format" "$seeds/$format" -max_total_time="$seconds" \
    -max_len=16384 -entropic_scale_per_exec_time=1 -timeout=20 -print_final_stats=1 \
    -artifact_prefix="build-fuzz/findings/$format-" || status=1
done
exit $status
