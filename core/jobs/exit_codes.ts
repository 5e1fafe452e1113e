/** The exit codes that jobstart gives of its own accord. Any other is a job's. */
export const EXIT = {
  failure: 1,
  syntax: 2,
  undefinedJob: 3,
  usage: 4,
  version: 5,
  overlap: 97,
  deactivated: 98,
  timeout: 124,
} as const;

/** Whether a sequence goes on after this exit code. */
export function isAcceptable(exitCode: number): boolean {
  return exitCode === 0 || exitCode === EXIT.deactivated;
}
