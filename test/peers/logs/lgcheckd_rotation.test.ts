import {
  appendFileSync,
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  unlinkSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { sleep } from "../../../core/platform/sleep.ts";
import { seededRandom } from "../../bench/log_inputs.ts";
import { asText, DaemonHome, numbered } from "../../support/daemon.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { outputOf, start } from "../../support/program.ts";
import { waitFor } from "../../support/wait.ts";

const KILLS = 50;
const MANNERS = {
  renamed: "create",
  delayed: "create\ncompress\ndelaycompress",
  compressed: "create\ncompress",
  truncated: "copytruncate",
  both: "copytruncate\ncompress",
};

const numbersIn = (text, name) =>
  [...text.matchAll(new RegExp(`^ERROR ${name} (\\d+) \\.*$`, "gm"))].map(([, number]) => +number);

/** The numbers that a log and its rotations hold. */
function numbersOnDisk(home, name) {
  return readdirSync(home.path("logs")).filter((file) => file.startsWith(name)).flatMap((file) => {
    const bytes = readFileSync(home.path(`logs/${file}`));
    return numbersIn((file.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString(), name);
  });
}

describe.runIf(hasPeers("logrotate", "sqlite3"))("under real logrotate", () => {
  test(`every numbered line counts once, though the daemon is killed ${KILLS} times`, async () => {
    const names = Object.keys(MANNERS);
    const home = new DaemonHome(`SUSPENDTRIGGER=0\n${names.map((name) => `logs/${name}.log;levels;`).join("\n")}`);
    const logOf = (name) => home.path(`logs/${name}.log`);
    home.write({ "rotate.conf": names.map((name) => `${logOf(name)} {\nrotate 300\n${MANNERS[name]}\n}\n`).join("") });
    const open = () => names.map((name) => openSync(logOf(name), "a"));
    let writers = open();
    home.do("once");

    const random = seededRandom(Number(process.env.OPSBOX_SEED ?? 1));
    let [written, rotations, kills, isDone] = [0, 0, 0, false];
    const writing = setInterval(() => {
      for (let lines = random(8); lines > 0; lines--) {
        written++;
        writers.forEach((fd, at) => writeSync(fd, `ERROR ${names[at]} ${written} ${".".repeat(random(60))}\n`));
      }
    }, 5);
    onTestFinished(() => (clearInterval(writing), void (isDone = true)));
    const rotating = (async () => {
      while (!isDone) {
        await sleep(random(600));
        // Rotations keep pace with the kills, so that a busy machine does not bury the daemon under them.
        if (isDone || rotations > 2 * kills) continue;
        rotations++;
        const result = await start(["logrotate", "-f", "-s", home.path("rotate.state"), home.path("rotate.conf")])
          .finished;
        expect(result.code, result.stderr).toBe(0);
        // As real writers do, these stay with the renamed files until they are told.
        writers.forEach((fd) => closeSync(fd));
        writers = open();
      }
    })();

    for (; kills < KILLS; kills++) {
      // Every other kill may also hit the start, with its recovery.
      const daemon = kills % 2 === 0 ? await home.run() : home.spawn();
      await sleep(random(700));
      expect((await daemon.kill()).stderr).not.toMatch(/-ERROR/);
    }
    isDone = true;
    await rotating;
    clearInterval(writing);
    writers.forEach((fd) => closeSync(fd));
    home.do("once");

    const collected = await home.collected();
    expect(rotations).toBeGreaterThan(5);
    for (const name of names) {
      const numbers = numbersIn(collected.join("\n"), name);
      const counted = new Set(numbers);
      const onDisk = numbersOnDisk(home, name);
      expect(numbers.length - counted.size, `${name}: counted twice`).toBe(0);
      expect(onDisk.filter((number) => !counted.has(number)), `${name}: lost`).toEqual([]);
      // The other manners drop lines themselves: those written to a file after it was copied or compressed.
      if (name === "renamed" || name === "delayed") expect(counted.size).toBe(written);
      else expect(onDisk.length).toBeGreaterThan(written / 4);
    }
    const sql = "PRAGMA integrity_check; SELECT sum(count) FROM counter WHERE level = 'HIGH'";
    expect(outputOf(["sqlite3", home.layout.database, sql])).toBe(`ok\n${collected.length}\n`);
  });
});

describe.runIf(hasPeers("unshare") && hasRoot())("on a small disk", () => {
  /** Runs the daemon with its state on 4 MB that only it sees, and turns the home's paths to that view. */
  async function runOnSmallDisk(home) {
    const { state } = home.layout;
    mkdirSync(state, { recursive: true });
    const mounted = 'mount -t tmpfs -o size=4m tmpfs "$0" && exec "$@"';
    const daemon = await home.run(["unshare", "--mount", "sh", "-c", mounted, state, ...home.words("run")]);
    const inside = `/proc/${daemon.child.pid}/root`;
    home.layout = Object.fromEntries(Object.entries(home.layout).map(([name, path]) => [name, inside + path]));
    return { ...daemon, ballast: `${inside}${state}/ballast` };
  }

  test("a full disk loses and repeats nothing", async () => {
    const home = new DaemonHome("SUSPENDTRIGGER=0\nlogs/app.log;levels;", { "logs/app.log": asText(numbered(1, 10)) });
    const { output, ballast } = await runOnSmallDisk(home);
    expect(() => appendFileSync(ballast, new Uint8Array(5 << 20))).toThrow("ENOSPC");
    home.append(numbered(11, 20_000));
    await waitFor(() => output.stderr.includes("no space left"));
    home.append(numbered(20_001, 30_000));
    expect(await home.counts()).toEqual({ HIGH: 10 });
    unlinkSync(ballast);
    expect(await home.awaitCollected(30_000)).toEqual(numbered(1, 30_000));
    expect(await home.counts()).toEqual({ HIGH: 30_000 });
  });

  test("collection is suspended while space is short, and resumes by itself", async () => {
    const home = new DaemonHome(undefined, { "logs/app.log": "ERROR 1\n" });
    const { output, ballast } = await runOnSmallDisk(home);
    writeFileSync(ballast, new Uint8Array((4 << 20) - 10 * statSync(home.layout.database).size));
    await waitFor(() => output.stderr.includes("collection suspended"));
    home.append(["ERROR 2"]);
    await waitFor(async () => (await home.counts()).HIGH === 2);
    unlinkSync(ballast);
    await waitFor(() => output.stderr.includes("collection resumed"));
    home.append(["ERROR 3"]);
    expect(await home.awaitCollected(2)).toEqual(["ERROR 1", "ERROR 3"]);
  });
});
