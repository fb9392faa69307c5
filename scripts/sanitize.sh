#!/usr/bin/env bash
# Runs the tests under ASan and UBSan, and then those that start threads under TSan.
set -euo pipefail
cd "$(dirname "$0")/.."

declare -r threaded='Pipeline|Budget|File|Parallel|Thread|RoundTrip|Growth|Search|Faults|Salvage|ReadAhead|BufferPool|Batch|Share|Spelled|Epochs'
declare -ra ctest_flags=(--parallel "$(nproc)" --output-on-failure --no-tests=error --timeout 900)

scripts/packages.sh build test
cmake -B build-address -G Ninja --log-level=WARNING -DSLPACK_SANITIZE=address,undefined
cmake --build build-address --parallel "$(nproc)"
UBSAN_OPTIONS=print_stacktrace=1 ctest --test-dir build-address "${ctest_flags[@]}"

cmake -B build-thread -G Ninja --log-level=WARNING -DSLPACK_SANITIZE=thread
cmake --build build-thread --parallel "$(nproc)" --target {util,storage,trees,methods,read,serve,search,parse,inputs,write,tools,queries}_test
# GCC 12's TSan cannot start if addresses are as random as newer kernels make them.
declare -a fixed_addresses=(setarch --addr-no-randomize)
"${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=()
TSAN_OPTIONS=halt_on_error=1 "${fixed_addresses[@]}" ctest --test-dir build-thread "${ctest_flags[@]}" -R "$threaded"
