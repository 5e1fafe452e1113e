/** The exit codes of `job`, `joblog` and `jobwatch`. */
export const EXIT = { usage: 4, failure: 5, version: 6, unsafeSpool: 11 } as const;

/** The exit code that a job gets when it reaches its time-out, as from timeout(1). */
export const TIMED_OUT = 124;

/** The exit code that a job gets when it is stabbed, as from SIGTERM. */
export const STABBED = 143;

/** Makes Ctrl-C end the command with the code for "aborted". */
export function abortOnInterrupt(): void {
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(EXIT.failure));
}
