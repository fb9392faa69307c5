#!/usr/bin/env bash
# Runs the Snakemake workflow on small made-up files, through two levels of merges, and then on changed inputs.
# Usage: check.sh SOURCE_FOLDER PROGRAM
set -euo pipefail
declare -r source=$1 slpack=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Stands in for the program: logs each call, and with LOSE set leaves the last file out of each shard.
cat >logged <<EOF
#!/usr/bin/env bash
echo "\$*" >>calls
[[ -z \${LOSE:-} || \$1 != compress ]] || sed -i '\$d' "\$3"
exec '$slpack' "\$@"
EOF
chmod +x logged

# workflow LIST [SETTING...] [FLAG...]. Only times may prompt a rerun, as in many profiles.
workflow() {
  : >calls
  HOME=$work snakemake -s "$source/configs/workflow/Snakefile" --cores 2 --quiet --rerun-triggers mtime \
    --config shard_size=2 fan_in=2 memory_mb=100 threads=1 "slpack=$work/logged" "files=$1" "${@:2}"
}
holds() {
  test -e all.slp.verified
  "$slpack" decompress -qc all.slp | cmp - <(cat "$@")
}
# refuses SAMPLES LIST [SETTING...]: the run fails for those samples, and the archive is as it was.
refuses() {
  cp all.slp before.slp
  if workflow "${@:2}" >log 2>&1; then exit 1; fi
  grep -qF "not on $2: $1. " log
  cmp all.slp before.slp
  test ! -e all.slp.verified
}

declare -ra files=("genome 1.fa" "#2.fa" " 3.fa" "4.fa " "{5}.fa" 6.fa 7.fa)
for file in "${files[@]}"; do printf '>%s\nGATTACA\nACGT\n' "${file// /}" >"$file"; done
printf '%s\r\n' "# a comment" "${files[@]}" >all.txt
printf '%s\n' 7.fa 6.fa >two.txt

echo "Odd names are kept, and each job gets its own memory."
workflow all.txt --set-resources shard:mem_mb=61 merge:mem_mb=62 last_merge:mem_mb=63 verify:mem_mb=64
holds "${files[@]}"
test -z "$(find . -name '*-*.slp')"
test "$(sed -E 's/ .*--memory ([0-9]+) .*/ \1/' calls | sort -u | paste -sd ' ')" = \
  "compress 61000000 list 100000000 merge 62000000 merge 63000000 verify 64000000"

echo "A finished archive is left alone."
workflow all.txt
test ! -s calls

echo "A shorter list does not replace the archive. Once that is gone, the run goes on where it stopped."
echo 7.fa >one.txt
refuses "genome 1, #2,  3 and 3 more" one.txt
rm all.slp
workflow one.txt
holds 7.fa
test "$(grep -c '^compress' calls)" = 0

echo "An older list gets its own archive, even after an interruption."
workflow two.txt --until start
test ! -e all.slp.verified
workflow two.txt --notemp
holds 7.fa 6.fa

echo "A shard is not used again once a file has changed, even to an older one."
printf '>new\nTTTT\n' >6.fa
touch -d 2001-01-01 6.fa
workflow two.txt
holds 7.fa 6.fa

echo "A run in another work folder does not leave its archive under this list's mark."
printf '%s\n' 6.fa 7.fa >turned.txt
workflow turned.txt work=elsewhere
workflow two.txt
holds 7.fa 6.fa

echo "A missing file changes nothing."
echo gone.fa >gone.txt
if workflow gone.txt; then exit 1; fi
holds 7.fa 6.fa

echo "An appended sample is kept, until the list has a file with its bytes."
mkdir later
printf '>appended\nCCCC\n' >8.fa
printf '>namesake\nGGGG\n' >later/8.fa
"$slpack" append -q all.slp 8.fa
printf '%s\n' 7.fa 6.fa later/8.fa >three.txt
refuses 8 three.txt
printf '%s\n' 7.fa 6.fa 8.fa >three.txt
workflow three.txt --notemp
holds 7.fa 6.fa 8.fa

echo "Another file of the same name is no change in place, and a copy stands for one sample only."
cp 7.fa copy.fa
"$slpack" append -q all.slp copy.fa
printf '%s\n' 7.fa 6.fa later/8.fa >three.txt
refuses "8, copy" three.txt

echo "A file that is no archive is not replaced."
echo precious >all.slp
if workflow two.txt; then exit 1; fi
test "$(cat all.slp)" = precious
rm all.slp

echo "An archive that lacks a file is not marked."
if LOSE=1 workflow all.txt shard_size=7; then exit 1; fi
grep -q '^verify' calls
test ! -e all.slp.verified

echo "Folders, and naming by them."
mkdir -p set/first set/second
cp 6.fa set/first/genomic.fna
tar cf pack.tar 7.fa
cp 7.fa set/second/genomic.fna
printf '%s\n' set/first set/second/genomic.fna >folders.txt
rm all.slp
workflow folders.txt name_by=folder
test "$("$slpack" list all.slp | cut -f1 | paste -sd ' ')" = "first second"

echo "Members of a tar."
echo pack.tar >tar.txt
rm all.slp
workflow tar.txt members=true
holds 7.fa

echo "A tar that has lost a member does not replace the archive."
tar cf pack.tar 6.fa
refuses 7 tar.txt members=true
