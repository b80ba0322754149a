# Bash completion for anoa, anoa-bison and anoa-flex. The choices are read from --help.

_anoa_complete() {
  local program=$1 word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
  local command=() option='' choices=''
  if [[ ${program##*/} == anoa ]] && ((COMP_CWORD > 1)); then
    command=("${COMP_WORDS[1]}")
    # The words after `anoa exec` are another program's.
    [[ ${command[0]} == exec ]] && return
  fi
  # Bash splits `--parser=el` into three words.
  if [[ $word == = ]]; then
    option=$before word=''
  elif [[ $before == = ]]; then
    option=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  local help
  help=$("$program" "${command[@]}" --help 2>/dev/null </dev/null)
  if [[ $option ]]; then
    choices=$(awk -v option="$option=" '
      $1 ~ /^-/ { inside = index($1, option) == 1 }
      inside && $1 ~ /^=/ { print substr($1, 2) }' <<<"$help")
  elif [[ $word == -* ]]; then
    choices=$(grep -oE -- '(^ +|, )--?[A-Za-z][A-Za-z0-9-]*=?' <<<"$help" | tr -d ' ,')
  elif [[ ${program##*/} == anoa ]] && ((COMP_CWORD == 1)); then
    choices=$(awk '/^  [a-z]+  / { print $1 }' <<<"$help")
  elif [[ ${command[0]-} == @(show|regex) ]] && ((COMP_CWORD == 2)); then
    choices=$(awk -F '  +' '/^Example/ { exit } /^  [a-z]/ { gsub(/[A-Z]/, "", $2); print $2 }' \
      <<<"$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
  if [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *= ]]; then
    compopt -o nospace 2>/dev/null
  fi
}

complete -o default -F _anoa_complete anoa anoa-bison anoa-flex
