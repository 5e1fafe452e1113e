import { constants } from "node:os";

/** The exit code by which shells report a signal. */
export function signalExitCode(signal: NodeJS.Signals): number {
  return 128 + (constants.signals[signal] ?? 0);
}
