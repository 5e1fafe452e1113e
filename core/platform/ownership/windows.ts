import { join } from "@std/path";
import { folders } from "../folders/mod.ts";
import type { Ownership } from "./mod.ts";

// `stat` shows neither owner nor access list, so privacy comes from staying inside the user's profile.
export const windows = (): Ownership => ({
  isEnforced: false,
  uid: 0,
  gid: 0,
  waryOpenFlags: 0,
  spoolBase: () => join(folders.userData(), "opsbox", "var"),
});
