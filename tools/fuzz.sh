#!/usr/bin/env bash
# Usage: tools/fuzz.sh [SECONDS [FORMAT...]]
# Fuzzes each reader with libFuzzer under ASan and UBSan. Needs clang-19 and libclang-rt-19-dev.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
formats=("${@:2}")
((${#formats[@]} > 0)) || formats=(csv off obj stl ply xyz sdf mol2 pdb gro gjf inp cif json
                                    xye dat gsa ras asc uxd xrdml pdcif raw)

cmake --preset fuzz >/dev/null
cmake --build build/fuzz
fuzz() {
  local corpus=build/fuzz/corpus-$1
  mkdir -p "$corpus"
  cp tests/samples/*."$1" "$corpus"
  [[ $1 != sdf ]] || cp tests/samples/*.mol "$corpus"
  ETR_FUZZ_FORMAT=$1 build/fuzz/fuzz-readers "$corpus" -max_total_time="$2" -timeout=20 \
    -artifact_prefix="build/fuzz/$1-" 2>"build/fuzz/$1.log" || { tail -n 40 "build/fuzz/$1.log"; return 1; }
  echo "$1: $(tail -n 1 "build/fuzz/$1.log")"
}
export -f fuzz
printf '%s\n' "${formats[@]}" | xargs -P "$(nproc)" -I{} bash -c "fuzz {} $seconds"
