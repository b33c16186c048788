#!/bin/bash
# usage: tb/fuzz/fuzz.sh [SECONDS [FORMAT...]]
# Fuzzes the readers of each FORMAT (trace, rop, ropq) for SECONDS (600) under ASan and UBSan.
# The corpora grow in build-fuzz/corpus, and an input that fails is kept in build-fuzz/findings.
set -euo pipefail
cd "$(dirname "$0")/../.."

seconds=${1:-600}
formats=("${@:2}")
[ ${#formats[@]} -gt 0 ] || formats=(trace rop ropq)
tools=build-fuzz/tb/fuzz
seeds=build-fuzz/seeds

build() {
  cmake -S . -B build-fuzz -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS" -DROPSIM_TOOLS=OFF \
    -DROPSIM_FUZZ=ON -DROPSIM_SANITIZE=address,undefined
  cmake --build build-fuzz --target fuzz_seed "${formats[@]/#/fuzz_}"
}

make_seeds() {
  local file name
  mkdir -p $seeds/{trace,rop,ropq}
  for file in traces/*.trace; do
    name=$seeds/trace/${file##*/}
    cp "$file" "$name"
    $tools/fuzz_seed events <"$file" >"$name.events"
    gzip <"$name.events" >"$name.gz"
    if command -v zstd >/dev/null; then zstd <"$name.events" >"$name.zst"; fi
  done
  # The device's tests are small captures that reach far more of it than the sample traces do.
  if [ -x build/tests/d3d9/d3d9_test ]; then
    ROPSIM_SEED_DIR=$seeds/trace build/tests/d3d9/d3d9_test --gtest_brief=1
  fi
  for file in traces/*.rop traces/*/*.rop; do
    name=${file##*/}
    cp "$file" "$seeds/rop/$name"
    $tools/fuzz_seed recording <"$file" >"$seeds/ropq/${name}q"
    $tools/fuzz_seed records <"$file" >"$seeds/ropq/$name.records"
  done
}

build
make_seeds
# Recording the stack of every allocation would take much of the time.
export ASAN_OPTIONS=${ASAN_OPTIONS:-malloc_context_size=0}
status=0
for format in "${formats[@]}"; do
  mkdir -p "build-fuzz/corpus/$format" build-fuzz/findings
  "$tools/fuzz_$format" "build-fuzz/corpus/$format" "$seeds/$format" -max_total_time="$seconds" \
    -max_len=16384 -entropic_scale_per_exec_time=1 -timeout=20 -print_final_stats=1 \
    -artifact_prefix="build-fuzz/findings/$format-" || status=1
done
exit $status
