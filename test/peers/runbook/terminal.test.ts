import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { shellLine } from "../../../core/text/shell.ts";
import { hasPeers } from "../../support/peers.ts";
import { OPSBOX } from "../../support/program.ts";
import { EXAMPLES } from "../../support/runbooks.ts";
import { onTerminal, withoutStyles } from "../../support/terminal.ts";

/** Runs opsbox on a terminal of 60 by 20, which shows `ended` after it. */
function shown(args, env = []) {
  const words = ["env", "-u", "NO_COLOR", "-u", "PAGER", "-u", "LESS", ...env, OPSBOX, ...args];
  return onTerminal(`${shellLine(words)}; echo ended; read x`, { columns: 60, rows: 20 });
}

describe.runIf(hasPeers("tmux", "less"))("on a terminal", () => {
  const long = join(EXAMPLES, "2/2");

  test("a long document is paged, in bold and at the terminal's width", async () => {
    const { press, showing } = shown(["doc", long]);
    const first = await showing("Before you start");
    expect(first).toContain("\x1b[1mNAME");
    expect(first).not.toContain("WAY BACK");
    expect(withoutStyles(first).match(/.*Replaces.*/)[0]).toHaveLength(60);
    press("G");
    await showing("WAY BACK");
    press("q");
    await showing("ended");
  });

  test("a short document needs no pager", async () => {
    expect(await shown(["doc", join(EXAMPLES, "0")]).showing("ended")).toContain("Whom to call");
  });

  test("a pager that cannot be started loses nothing", async () => {
    expect(await shown(["doc", long], ["PAGER=no-such-pager"]).showing("ended")).toContain("WAY BACK");
  });
});
