/** Valid bash that looks, to a careless reader, like the end of a `case` arm or the start of one. */
export const TRICKY_BODIES = [
  `echo ';;' ";;" \\;\\; $'it\\'s ;;'`,
  "echo 'two\nX) lines ;;'",
  "echo esac case in # it's ;; a comment )",
  "case $JOBNAME in\nX) echo x ;;\n(J*|Y) case a in a) echo inner;& b) echo b;; esac ;;\nesac",
  "cat <<END\n;;\nX) it's\nesac\nEND",
  "cat <<-'A B' | cat - <<\\C\n\t;;\n\tA B\n\"\nC",
  "cat <<END\n# ^--- JOBS END ---^ #\nEND",
  'echo "$(case x in x) echo ")" ;; esac)"',
  'echo "$(cat <<END\n;;\nEND\n)"',
  "echo `echo ';;'` $((1 << 2)) ${#JOBNAME} a#b ${unset:-;;}",
  "for ((;;)); do echo once; break; done",
  "cat <<<';;'; cat <(echo ')')",
  "list=(a ')' # it's\nb); echo ${list[1]}",
  "[[ a =~ ^(a|b)$ && a < b ]] && echo matched",
  "f() { case 1 in 1) echo f ;; esac; }; function g { f; }; (g)",
  "echo one \\\n  esac",
];
