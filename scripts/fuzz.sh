#!/usr/bin/env bash
# Runs one libFuzzer target under ASan and UBSan. Its corpus, and what it finds, stay in build-fuzz/TARGET.
# Usage: fuzz.sh archive|repair|fasta|regions|tables|config|grammar|bundle [SECONDS [LIBFUZZER_FLAG...]]
set -euo pipefail
cd "$(dirname "$0")/.."
declare -r target=${1:?name a target} seconds=${2:-600}

scripts/packages.sh build test fuzz
cmake -B build-fuzz -G Ninja --log-level=WARNING -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
  -DSLPACK_SANITIZE=address,undefined,fuzzer-no-link
cmake --build build-fuzz --target "fuzz_$target"
mkdir -p "build-fuzz/$target/corpus"
exec "build-fuzz/tests/fuzz/fuzz_$target" -max_total_time="$seconds" -timeout=10 -max_len=65536 -malloc_limit_mb=128 \
  -print_final_stats=1 -artifact_prefix="build-fuzz/$target/" "${@:3}" "build-fuzz/$target/corpus" "tests/fuzz/inputs/$target"
