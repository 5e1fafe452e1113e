import { describe, expect, test } from "vitest";
import { hasPeers } from "../../support/peers.ts";
import { OPSBOX } from "../../support/program.ts";
import { tempQueue, until } from "../../support/queue.ts";
import { onTerminal, withoutStyles } from "../../support/terminal.ts";

function open({ folder }, words, size) {
  const line = `env -u NO_COLOR OPSBOX_HOME=${folder} HOME=${folder} ${OPSBOX} ${words}; echo "exit $?."; read x`;
  return onTerminal(line, { cwd: folder, ...size });
}

describe.runIf(hasPeers("tmux"))("on a terminal", () => {
  test.each([[".", "Enter"], ["C-d"]])("the prompt ends with %s", async (...keys) => {
    const queue = tempQueue();
    const terminal = open(queue, "job");
    await terminal.showing("job>");
    terminal.press("echo one", "Enter", "echo two", "Enter", ...keys);
    expect(withoutStyles(await terminal.showing("exit 0."))).toMatch(/job>echo one\njob>echo two\n[^]*^10001$/m);
    expect(queue.log("last")).toBe("one\ntwo\n");
  });

  test("Ctrl-C at the prompt enqueues nothing", async () => {
    const queue = tempQueue();
    const terminal = open(queue, "job");
    await terminal.showing("job>");
    terminal.press("echo one", "Enter", "C-c");
    await terminal.showing("exit 5.");
    expect(queue.json("-l")).toEqual([]);
  });

  test.each([["True", true], ["False", false]])(
    "jobwatch fits the screen, with COLORIZE=%s",
    async (value, isColored) => {
      const queue = tempQueue(`COLORIZE=${value}`);
      await queue.reach(queue.submit(until("go")), "run");
      for (let at = 0; at < 5; at++) queue.submit("true");
      const terminal = open(queue, "jobwatch -i 600", { columns: 72, rows: 8 });
      const screen = await terminal.showing("3 more not shown");
      expect(withoutStyles(screen)).toMatch(/^.*1 running, 5 waiting.*\n\n +ID.*\n-.*\n10001 .*…\n10002 /);
      expect(screen.includes("\x1b[34mrun")).toBe(isColored);
      queue.touch("go");
      await terminal.showing("6 ended");
      terminal.press("q");
      expect(await terminal.showing("exit 0.")).not.toContain("ended");
    },
  );
});
