import type { Caller } from "./mod.ts";

export const windows: Caller = {
  // cmd.exe and PowerShell run scripts within their own process, whose command line does not name them.
  scriptCandidates: () => [],
};
