const UNARCHIVED = "(not (copies=archive:1 or copies=smallarchive:1))";
const orLastCopies = (expression: string) => `(${expression}) or approxlackingcopies=1`;
const CLIENT = orLastCopies(`include=* and ((exclude=*/archive/* and exclude=archive/*) or ${UNARCHIVED})`);

/** The preferred content that `standard` stands for in a repository of each group. */
export const STANDARD_GROUPS: ReadonlyMap<string, string> = new Map([
  ["client", CLIENT],
  ["transfer", `not (inallgroup=client and copies=client:2) and (${CLIENT})`],
  ["backup", "anything"],
  ["incrementalbackup", orLastCopies("(not copies=backup:1) and (not copies=incrementalbackup:1)")],
  ["smallarchive", orLastCopies(`(include=*/archive/* or include=archive/*) and ${UNARCHIVED}`)],
  ["archive", orLastCopies(UNARCHIVED)],
  ["source", "not (copies=1)"],
  ["manual", `present and (${CLIENT})`],
  ["public", "inpreferreddir"],
  ["unwanted", "not anything"],
]);
