#compdef @NAMES@
_opsbox() {
  local -a found
  found=(${(f)"$(command opsbox complete ":$PREFIX" "${(@Q)words[1,CURRENT-1]}" 2>/dev/null)"})
  if (( $#found )); then
    found=("${(@)found/$'\t'/:}")
    found=("${(@)found%:}")
    _describe argument found
  else
    compset -P '--*='
    _files
  fi
}
# As a file in $fpath this is the function's body; read with source, it only registers the function.
if [[ $funcstack[1] == _opsbox ]]; then _opsbox; else compdef _opsbox @NAMES@; fi
