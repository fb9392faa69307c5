# shellcheck shell=bash
# Bash completion for slpack, taken from the program's own help. In zsh, run `autoload bashcompinit; bashcompinit`
# before sourcing it.

_slpack() {
  local -r program=${COMP_WORDS[0]} current=${COMP_WORDS[COMP_CWORD]}
  local commands word command='' words=''
  commands=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \(\S\+\( \S\+\)\?\)  .*/\1 /p')
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $'\n'$commands == *$'\n'"$command$word "* ]]; then command+="$word "; fi
  done

  if [[ $current == -* ]]; then
    # shellcheck disable=SC2086  # A nested command is several words.
    words=$("$program" $command --help | sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\).*/\2/p')
  else
    words=$(sed -n "s/^$command\(\S\+\) .*/\1/p" <<<"$commands" | sort -u)
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _slpack slpack
