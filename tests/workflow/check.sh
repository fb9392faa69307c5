#!/usr/bin/env bash
# Runs the Snakemake workflow on seven small files, as four shards and two levels of merges.
# Usage: check.sh SOURCE_FOLDER PROGRAM
set -euo pipefail
declare -r source=$1 slpack=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

for i in 1 2 3 4 5 6 7; do
  printf '>r%s\nGATTACA\nACGT\n' "$i" >"genome $i.fa"
  printf 'genome %s.fa\r\n' "$i" >>list.txt
done
HOME=$work snakemake -s "$source/configs/workflow/Snakefile" --cores 2 --resources mem_mb=200 \
  --config files=list.txt shard_size=2 fan_in=2 memory_mb=100 threads=1 "slpack=$slpack"

test -e all.slp.verified
"$slpack" decompress -qc all.slp | cmp - <(cat genome*.fa)
test -z "$(find . -name '*-*.slp')"
