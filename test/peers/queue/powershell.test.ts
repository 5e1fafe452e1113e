import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { hasPowerShell, POWERSHELL_ENV } from "../../support/peers.ts";
import { tempQueue } from "../../support/queue.ts";
import { writeFiles } from "../../support/temp.ts";
import { waitFor } from "../../support/wait.ts";

const IN_POWERSHELL = ["--shell", "powershell"];
const newQueue = () => tempQueue("", { env: POWERSHELL_ENV });

describe.runIf(hasPowerShell())("a job in PowerShell", () => {
  test("runs in its folder, with its variables and the functions", () => {
    const user = newQueue();
    const cwd = join(user.folder, "it's [here]");
    writeFiles(cwd, { "note": "Zürich" });
    const commands = 'JOBTAG WING/3\nJOBTITLE "job $env:JOBID"\n"$(Get-Content note) $env:COLOUR"\n';
    const id = user.submit(commands, IN_POWERSHELL, { cwd, env: { COLOUR: "grün" } });
    expect(user.wait(id)).toBe(0);
    expect(user.log(id)).toBe(`### job ${id}\nZürich grün\n`);
    expect(user.json("-p", id).tag).toBe("WING/3");

    const again = user.submit(user.job("-c", id).stdout, IN_POWERSHELL);
    expect([user.wait(again), user.log(again)]).toEqual([0, `### job ${again}\nZürich \n`]);
  });

  test("gets its arguments as they were typed", () => {
    const user = newQueue();
    const words = ["a b", "it's", "it’s", '"$HOME"', "", "`n", "-x:y", "one\ntwo", "*"];
    const id = user.submit("", [...IN_POWERSHELL, "--", "printf", "<%s>", ...words]);
    expect([user.wait(id), user.log(id)]).toEqual([0, words.map((word) => `<${word}>`).join("")]);
  });

  test.each([
    ["exit 5", 5],
    ["sh -c 'exit 7'", 7],
    ["sh -c 'exit 7'; 'recovered'", 0],
    ["Get-Item missing", 1],
    ["no-such-program", 1],
    ["throw 'stop'", 1],
    ["if (", 1],
  ])("`%s` ends with %i", (commands, code) => {
    const user = newQueue();
    expect(user.wait(user.submit(commands, IN_POWERSHELL))).toBe(code);
  });

  test("holds its slot until JOBCOMPLETED succeeds", async () => {
    const user = newQueue();
    const id = user.submit("JOBCOMPLETED 'Add-Content tries 1; Get-Item ready'", [...IN_POWERSHELL, "-i", "0.05"]);
    await waitFor(() => user.read("tries")?.startsWith("1\n1\n"));
    expect(user.state(id)).toBe("run");
    user.touch("ready");
    expect(user.wait(id)).toBe(0);
  });
});
