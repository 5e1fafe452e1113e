import { homedir } from "node:os";
import { unlessMissing } from "../errno.ts";

/** This user's home folder. A user without an account, as in a chroot or container, has `/`, as `login` has it. */
export function userHome(): string {
  // homedir() prefers $HOME too, but loading node:os for it would slow every start.
  return process.env.HOME || (unlessMissing(() => homedir()) ?? "/");
}
