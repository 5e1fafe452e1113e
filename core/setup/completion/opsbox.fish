function __opsbox_complete
    set -l current (commandline -ct)
    set -l found (command opsbox complete ":$current" (commandline -opc) 2>/dev/null)
    set -q found[1]; and printf '%s\n' $found; or __fish_complete_path "$current"
end
for name in @NAMES@
    complete -c $name -f -a '(__opsbox_complete)'
end
