#!/usr/bin/env bash
# Installs what is missing and builds a target in build/, by default the program. More arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build
declare -a generator=()
[[ -e build/CMakeCache.txt ]] || generator=(-G Ninja)
cmake -B build "${generator[@]}" -DCMAKE_BUILD_TYPE=Release --log-level=WARNING "${@:2}"
cmake --build build --parallel "$(nproc)" --target "${1:-slpack}"
