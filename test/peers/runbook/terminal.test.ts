import { join } from "@std/path";
import { describe, expect, onTestFinished, test } from "vitest";
import { shellLine } from "../../../core/text/shell.ts";
import { hasPeers } from "../../support/peers.ts";
import { OPSBOX, outputOf, run } from "../../support/program.ts";
import { EXAMPLES } from "../../support/runbooks.ts";
import { tempFolder } from "../../support/temp.ts";
import { waitFor } from "../../support/wait.ts";

/** Runs opsbox on a terminal of 60 by 20, which shows `ended` after it. */
function onTerminal(args, env = []) {
  const tmux = ["tmux", "-u", "-f", "/dev/null", "-S", join(tempFolder(), "socket")];
  const words = ["env", "-u", "NO_COLOR", "-u", "PAGER", "-u", "LESS", ...env, OPSBOX, ...args];
  outputOf([...tmux, "new-session", "-d", "-x", "60", "-y", "20", `${shellLine(words)}; echo ended; read x`]);
  onTestFinished(() => run([...tmux, "kill-server"]));
  const screen = () => outputOf([...tmux, "capture-pane", "-p", "-e"]);
  return {
    press: (key) => outputOf([...tmux, "send-keys", key]),
    showing: (text) => waitFor(() => [screen()].find((shown) => shown.includes(text))),
  };
}

describe.runIf(hasPeers("tmux", "less"))("on a terminal", () => {
  const long = join(EXAMPLES, "2/2");

  test("a long document is paged, in bold and at the terminal's width", async () => {
    const { press, showing } = onTerminal(["doc", long]);
    const first = await showing("Before you start");
    expect(first).toContain("\x1b[1mNAME");
    expect(first).not.toContain("WAY BACK");
    expect(first.replace(/\x1b\[[\d;]*m/g, "").match(/.*Replaces.*/)[0]).toHaveLength(60);
    press("G");
    await showing("WAY BACK");
    press("q");
    await showing("ended");
  });

  test("a short document needs no pager", async () => {
    expect(await onTerminal(["doc", join(EXAMPLES, "0")]).showing("ended")).toContain("Whom to call");
  });

  test("a pager that cannot be started loses nothing", async () => {
    expect(await onTerminal(["doc", long], ["PAGER=no-such-pager"]).showing("ended")).toContain("WAY BACK");
  });
});
