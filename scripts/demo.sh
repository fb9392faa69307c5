#!/usr/bin/env bash
# Builds the program, compresses five real H. pylori genomes, restores them and compares the bytes.
# The genomes are those of Debian's ragout-examples, which is unpacked under build/demo and not installed.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/build.sh
declare -r slpack=$PWD/build/slpack
mkdir -p build/demo
cd build/demo
if [[ ! -d genomes ]]; then
  if ! apt-get -qq -o APT::Sandbox::User="$(id -un)" download ragout-examples; then
    echo "Could not download ragout-examples; run 'apt-get update' and try again." >&2
    exit 2
  fi
  dpkg-deb -x ragout-examples_*.deb package
  mv package/usr/share/doc/ragout/examples/H.Pylori/references genomes
  rm -r package ragout-examples_*.deb
fi

"$slpack" compress --force genomes/*.gz -o pylori.slp
"$slpack" info pylori.slp
"$slpack" decompress --force pylori.slp -C restored
for genome in genomes/*.gz; do
  gzip -dc "$genome" | cmp - "restored/$(basename "$genome" .gz)"
done
echo
echo "Every byte came back. As gzip they take $(cat genomes/*.gz | wc -c) bytes;" \
  "build/demo/pylori.slp takes $(wc -c <pylori.slp)."
