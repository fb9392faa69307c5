#!/usr/bin/env bash
# Installs slpack outside the checkout, from its Debian package, its tarball or a fresh clone, and uses that copy alone.
# Usage: check.sh package|tarball|clone SOURCE_FOLDER BUILD_FOLDER
set -euo pipefail
declare -r from=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
declare -r prefix=$work/root/usr

if [[ $from == package ]]; then
  cpack -G DEB --config "$build/CPackConfig.cmake" -B "$work"
  [[ $(dpkg-deb --field slpack_*.deb Depends) == *libstxxl* ]]
  dpkg-deb --extract slpack_*.deb root
  [[ -z $(find root -name bundled) ]]
elif [[ $from == tarball ]]; then
  cpack -G TGZ --config "$build/CPackConfig.cmake" -B "$work"
  rm -r _CPack_Packages
  mkdir -p "$prefix"
  tar -xf slpack-*.tar.gz -C "$prefix" --strip-components 1
  python3 -B "$source/tests/installed/tarball.py" "$prefix"
else
  [[ -e $source/.git ]] || exit 77
  git clone --quiet "file://$source" clone
  # Without optimisation, since only the installing is under test.
  cmake -S clone -B clone/build -DCMAKE_BUILD_TYPE=None -DSLPACK_TESTS=OFF
  cmake --build clone/build --target slpack --parallel 2
  cmake --install clone/build --prefix "$prefix"
  rm -rf clone
fi

cp -r "$source/tests/installed" user
cmake -S user -B user/build -DCMAKE_PREFIX_PATH="$prefix"
cmake --build user/build
printf '>chr\nCCGATT\nACACC\n' >x.fa
[[ $(user/build/example x.fa x.slp chr:3-9 TTAC) == $'GATTACA\nchr 4' ]]
# The library's exception is caught by its type.
[[ $(user/build/example x.fa y.slp absent TTAC 2>&1 || echo "status $?") == *absent*'status 2' ]]

libraries=$(dirname "$(find "$prefix" -name libslpack.so)")
read -r -a flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --cflags --libs slpack)
cc -std=c99 -Wall -Werror user/example.c -o from_c "${flags[@]}"
[[ $(LD_LIBRARY_PATH=$libraries ./from_c x.slp chr:10) == CC ]]
# Structs grow between minor versions, so a program must not load the library of another.
version=$(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --modversion slpack)
[[ $(readelf -d from_c) == *"[libslpack.so.${version%.*}]"* ]]

[[ $(HTS_PATH=$libraries/htslib samtools faidx slpack:x.slp/x.fa chr:3-9) == $'>chr:3-9\nGATTACA' ]]

export PATH=$prefix/bin:$PATH
slpack verify x.slp --config "$prefix/share/slpack/small-memory.toml" --tmp .
grep -qF -e 'mark\-strand' "$prefix/share/man/man1/slpack.1"
# shellcheck source=scripts/completion.sh
source "$prefix/share/bash-completion/completions/slpack"
completions() {
  COMP_WORDS=(slpack "$@")
  COMP_CWORD=$#
  _slpack
  echo "${COMPREPLY[*]}"
}
[[ $(completions ext) == extract && $(completions -q search --mis) == --mismatches ]]
[[ -z $(completions verify x.s) ]]
