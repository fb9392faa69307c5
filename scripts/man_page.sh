#!/usr/bin/env bash
# Prints the man page, made from the program's own help. Usage: scripts/man_page.sh PROGRAM
set -euo pipefail
declare -r slpack=$1

verbatim() {
  echo .nf
  sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/^[.']/\\\\\\&&/"
  echo .fi
}

cat <<END
.TH SLPACK 1 "" "$("$slpack" --version)"
.SH NAME
slpack \\- compress genomes into a grammar, inside a fixed memory budget
.SH DESCRIPTION
END
"$slpack" --help | verbatim
echo .SH COMMANDS
"$slpack" --help | sed -n '/^Commands:/,/^$/s/^  \(\S\+\( \S\+\)\?\)  .*/\1/p' | while read -r -a command; do
  echo ".SS ${command[*]}"
  "$slpack" "${command[@]}" --help | sed '/^Flags of every command:/,$d' | verbatim
done
cat <<'END'
.SH ENVIRONMENT
.BR SLPACK_MEMORY ,
.BR SLPACK_THREADS ,
.BR SLPACK_TMP ,
.B SLPACK_CONFIG
and
.BI SLPACK_ SECTION_KEY
set what the flags set. A flag beats a variable, which beats the config file.
.SH SEE ALSO
The manual in
.IR share/doc/slpack ,
the presets in
.IR share/slpack ,
and
.BR samtools\-faidx (1).
END
