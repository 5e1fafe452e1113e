import { constants } from "node:fs";
import type { Ownership } from "./mod.ts";

export const posix = (): Ownership => ({
  isEnforced: true,
  uid: process.geteuid!(),
  gid: process.getegid!(),
  waryOpenFlags: constants.O_NOFOLLOW | constants.O_NONBLOCK,
  spoolBase: () => "/var/tmp",
});
