import { describe, expect, onTestFinished, test } from "vitest";
import { shellQuote } from "../../../core/text/shell.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { OPSBOX, outputOf } from "../../support/program.ts";
import { tempQueue, until } from "../../support/queue.ts";
import { startSshd } from "../../support/sshd.ts";

describe.runIf(hasRoot() && hasPeers("ssh", "sshd"))("over SSH", () => {
  test.each(["-T", "-tt"])("ssh %s returns at once, and the job completes", async (terminal) => {
    const queue = tempQueue();
    const sshd = await startSshd();
    onTestFinished(sshd.stop);
    const job = `${OPSBOX} job -- sh -c ${shellQuote(`${until("go")}; echo survived`)}`;
    const line = `cd ${queue.folder} && OPSBOX_HOME=$PWD HOME=$PWD ${job}`;
    const id = outputOf([`${sshd.bin}/ssh`, terminal, "server", line], { input: "" }).trim();
    queue.touch("go");
    await queue.reach(id, "done");
    expect(queue.log(id)).toBe("survived\n");
  });
});
