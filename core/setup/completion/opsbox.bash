_opsbox() {
  local word before=() current=${COMP_WORDS[COMP_CWORD]}
  # bash makes three words of --format=html.
  for word in "${COMP_WORDS[@]:0:COMP_CWORD}"; do
    [[ $word == = ]] || before+=("$word")
  done
  local IFS=$'\n'
  COMPREPLY=($(command opsbox complete ":${current#=}" "${before[@]}" 2>/dev/null))
  COMPREPLY=("${COMPREPLY[@]%%$'\t'*}")
}
complete -o default -F _opsbox @NAMES@
