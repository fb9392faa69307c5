#!/usr/bin/env bash
# Compresses each folder's files, checks that they come back exact, and prints a row of sizes, times and peak
# memory. Usage: bench/round_trip.sh MEMORY FOLDER...
set -euo pipefail

slpack=$(dirname "$0")/../build/slpack
scratch=$(mktemp -d)
declare -r slpack scratch memory=$1
trap 'rm -rf "$scratch"' EXIT

# Prints the seconds and the peak MiB of a command, whose output is dropped.
measure() {
  /usr/bin/time -f '%e %M' -o "$scratch/time" "$@" >/dev/null
  awk '{ printf "%s | %.0f", $1, $2 / 1024 }' "$scratch/time"
}

echo '| Input | Budget | Archive, MB | Compress, s | MiB | Decompress, s | MiB |'
echo '|---|---|---|---|---|---|---|'
for folder in "${@:2}"; do
  cat "$folder"/* >/dev/null
  packing=$(measure "$slpack" compress -qf --memory "$memory" "$folder"/* -o "$scratch/a.slp")
  unpacking=$(measure "$slpack" decompress -qc --memory "$memory" "$scratch/a.slp")
  "$slpack" decompress -qc --memory "$memory" "$scratch/a.slp" | cmp - <(cat "$folder"/*)
  size=$(wc -c <"$scratch/a.slp" | awk '{ printf "%.2f", $1 / 1e6 }')
  echo "| $(basename "$folder") | $memory | $size | $packing | $unpacking |"
done
