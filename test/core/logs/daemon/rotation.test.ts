import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { unlessMissing } from "../../../../core/platform/errno.ts";
import { asText, DaemonHome, numbered } from "../../../support/daemon.ts";
import { savedForms } from "../../../support/saved_forms.ts";
import { waitFor } from "../../../support/wait.ts";

const BANNER = `${"# the same long heading ".repeat(40)}\n`;

function compress(path) {
  const { atime, mtime } = fs.statSync(path);
  fs.writeFileSync(`${path}.gz`, gzipSync(fs.readFileSync(path)));
  fs.utimesSync(`${path}.gz`, atime, mtime);
  fs.unlinkSync(path);
}

/** Does what logrotate does. */
function rotate(home, { copies = false, compresses = false, heading = "" } = {}) {
  const log = home.path("logs/app.log");
  for (let age = 30; age > 0; age--) {
    for (const ending of ["", ".gz"]) {
      if (fs.existsSync(`${log}.${age}${ending}`)) {
        fs.renameSync(`${log}.${age}${ending}`, `${log}.${age + 1}${ending}`);
      }
    }
  }
  (copies ? fs.copyFileSync : fs.renameSync)(log, `${log}.1`);
  fs.writeFileSync(log, heading);
  if (compresses) compress(`${log}.1`);
}

async function afterOnce(home) {
  home.do("once");
  return await home.collected();
}

describe.each([
  ["renaming", {}],
  ["renaming and compressing", { compresses: true }],
  ["copytruncate", { copies: true }],
  ["copytruncate and compressing", { copies: true, compresses: true }],
])("rotation by %s", (_, manner) => {
  test.each([["no heading", ""], ["the same heading", BANNER]])(
    "twice while stopped, with %s and a log that regrows, gives each line once",
    async (_, heading) => {
      const home = new DaemonHome(undefined, { "logs/app.log": heading + asText(numbered(1, 5)) });
      home.do("once");
      for (const [from, to] of [[6, 9], [10, 12]]) {
        home.append(numbered(from, to));
        rotate(home, { ...manner, heading });
      }
      home.append(numbered(13, 400));
      expect(await afterOnce(home)).toEqual(numbered(1, 400));
      expect(await afterOnce(home)).toHaveLength(400);
    },
  );

  test("of a log that was empty at the last look loses nothing", async () => {
    const home = new DaemonHome(undefined, { "logs/app.log": "" });
    home.do("once");
    home.append(numbered(1, 3));
    rotate(home, manner);
    expect(await afterOnce(home)).toEqual(numbered(1, 3));
  });

  test("under the running daemon gives the unfinished line once, and keeps no descriptor", async () => {
    const home = new DaemonHome(undefined, { "logs/app.log": "ERROR 1\nERROR 2" });
    const { child } = await home.run();
    expect(await home.awaitCollected(1)).toEqual(["ERROR 1"]);
    rotate(home, manner);
    home.append(numbered(3, 4));
    expect(await home.awaitCollected(4)).toEqual(numbered(1, 4));
    fs.unlinkSync(home.path("logs/app.log"));
    const folder = `/proc/${child.pid}/fd`;
    // The daemon may close a descriptor after it was listed.
    const targetOf = (fd) => unlessMissing(() => fs.readlinkSync(`${folder}/${fd}`));
    if (fs.existsSync(folder)) {
      await waitFor(() => !fs.readdirSync(folder).some((fd) => targetOf(fd)?.includes("app.log")));
    }
    home.do("stop");
    expect(await afterOnce(home)).toEqual(numbered(1, 4));
  });
});

test("any mix of writing, rotating and reading gives each line once", async () => {
  const step = fc.oneof(
    fc.record({ lines: fc.constantFrom(1, 2, 300) }),
    fc.record({ copies: fc.boolean(), compresses: fc.boolean() }),
    fc.constantFrom("compress late", "read"),
  );
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 8, maxLength: 16 }),
    fc.constantFrom("logs/app.log", "logs/app*"),
    fc.constantFrom("", BANNER),
    async (steps, logfile, heading) => {
      const home = new DaemonHome(`${logfile};levels;`, { "logs/app.log": heading });
      home.do("once");
      let written = 0;
      for (const each of steps) {
        if (each === "read") home.do("once");
        else if (each === "compress late") {
          fs.existsSync(home.path("logs/app.log.1")) && compress(home.path("logs/app.log.1"));
        } else if (each.lines) home.append(numbered(written + 1, written += each.lines));
        else rotate(home, { ...each, heading });
      }
      expect((await afterOnce(home)).sort()).toEqual(numbered(1, written).sort());
    },
  );
  await fc.assert(property, { seed: 3, numRuns: Number(process.env.OPSBOX_RUNS ?? 8), endOnFailure: true });
});

test("lines that a writer adds to its renamed log are read, wherever that went", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": "ERROR 1\n", "old/.keep": "" });
  await home.run();
  rotate(home);
  home.append(["ERROR 2"]);
  await home.awaitCollected(2);
  home.append(["ERROR 3"], "logs/app.log.1");
  await home.awaitCollected(3);
  const writer = fs.openSync(home.path("logs/app.log"), "a");
  fs.renameSync(home.path("logs/app.log"), home.path("old/app.log"));
  fs.writeSync(writer, "ERROR 4\n");
  fs.closeSync(writer);
  expect(await home.awaitCollected(4)).toEqual(numbered(1, 4));
});

test("a copy that is shorter than what was read, or whose log is not yet truncated, adds nothing", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": asText(numbered(1, 3)) });
  home.do("once");
  fs.copyFileSync(home.path("logs/app.log"), home.path("logs/app.log.1"));
  home.append(numbered(4, 5));
  expect(await afterOnce(home)).toEqual(numbered(1, 5));
  home.write({ "logs/app.log": "ERROR 6\n" });
  expect(await afterOnce(home)).toEqual(numbered(1, 6));
});

test("rotations that were there at first are read only if a glob names them", async () => {
  const files = {
    "logs/app.log.2.gz": gzipSync("ERROR 1\n"),
    "logs/app.log.1": "ERROR 2\n",
    "logs/app.log": "ERROR 3\n",
  };
  const [plain, glob] = ["logs/app.log", "logs/app.log*"].map((logfile) => new DaemonHome(`${logfile};levels;`, files));
  for (const home of [plain, glob]) {
    home.do("once");
    compress(home.path("logs/app.log.1"));
    rotate(home);
  }
  expect(await afterOnce(plain)).toEqual(["ERROR 3"]);
  expect(await afterOnce(glob)).toEqual(numbered(1, 3));
});

test("a file that is renamed within a glob goes on where it was, and a link to it is no second log", async () => {
  const home = new DaemonHome("logs/*.log;levels;", { "logs/b.log": "ERROR 1\n", "logs/y.log": "ERROR 2\n" });
  fs.symlinkSync("b.log", home.path("logs/current.log"));
  home.do("once");
  fs.unlinkSync(home.path("logs/current.log"));
  fs.renameSync(home.path("logs/b.log"), home.path("logs/a.log"));
  fs.renameSync(home.path("logs/y.log"), home.path("logs/z.log"));
  home.append(["ERROR 3"], "logs/a.log");
  home.append(["ERROR 4"], "logs/z.log");
  expect((await afterOnce(home)).sort()).toEqual(numbered(1, 4));
});

test("files with the same first line, and a new file in a reused inode, are each read whole", async () => {
  const home = new DaemonHome("logs/*.log;levels;", {
    "logs/a.log": "ERROR same\nERROR a\n",
    "logs/b.log": "ERROR same\n",
  });
  home.do("once");
  // Overwriting keeps the inode, as a file system does that reuses it.
  home.write({ "logs/a.log": "ERROR same\nERROR other\n", "logs/c.log": "ERROR same\n" });
  expect(await afterOnce(home)).toEqual(["same", "a", "same", "same", "other", "same"].map((word) => `ERROR ${word}`));
});

test("the same lines after a truncation are new, and the same content in a new file is not", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": asText(numbered(1, 2)) });
  home.do("once");
  home.write({ "logs/app.log": "" });
  home.do("once");
  home.append(numbered(1, 2));
  home.do("once");
  home.write({ "logs/incoming": asText(numbered(1, 3)) });
  fs.renameSync(home.path("logs/incoming"), home.path("logs/app.log"));
  expect(await afterOnce(home)).toEqual([...numbered(1, 2), ...numbered(1, 3)]);
});

test("a linked log's rotations are found beside its target, and one in xz gets a warning", async () => {
  const home = new DaemonHome("app.log;levels;", { "logs/app.log": "ERROR 1\n" });
  fs.symlinkSync("logs/app.log", home.path("app.log"));
  home.do("once");
  home.append(["ERROR 2"]);
  rotate(home, { compresses: true, heading: "ERROR 3\n" });
  expect(await afterOnce(home)).toEqual(numbered(1, 3));
  home.write({ "logs/app.log-20250131.xz": "\xfd7zXZ", "logs/app.log": "" });
  expect(home.try("once").stderr).toContain("only gzipped rotations can be read");
});

test("an archive that is named as a log is read once, also when it is first seen in part", async () => {
  const archive = gzipSync(asText(numbered(1, 50_000)));
  const home = new DaemonHome("logs/*.gz;levels;", { "logs/old.gz": archive.subarray(0, archive.length - 99) });
  expect(home.try("once").stderr).toContain("damaged gzip data");
  home.append(archive.subarray(-99), "logs/old.gz");
  home.do("once");
  expect(await afterOnce(home)).toEqual(numbered(1, 50_000));
});

test("more logs than there are descriptors are all followed", async () => {
  const names = Array.from({ length: 400 }, (_, at) => `logs/${at}.log`);
  const home = new DaemonHome("logs/*.log;levels;", Object.fromEntries(names.map((name) => [name, "ERROR 1\n"])));
  await home.run(["sh", "-c", 'ulimit -n 256 && exec "$@"', "sh", ...home.words("run")]);
  for (const name of names) home.append(["ERROR 2"], name);
  expect(await home.awaitCollected(800)).toHaveLength(800);
});

test("a folder that is away for a while is not read again", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": "ERROR 1\n" });
  home.do("once");
  fs.renameSync(home.path("logs"), home.path("away"));
  home.do("once");
  fs.renameSync(home.path("away"), home.path("logs"));
  home.append(["ERROR 2"]);
  expect(await afterOnce(home)).toEqual(numbered(1, 2));
});

test("a long run of NULs after a truncation is skipped", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": "ERROR 1\n" });
  home.do("once");
  fs.truncateSync(home.path("logs/app.log"));
  fs.truncateSync(home.path("logs/app.log"), 100_000_001);
  home.append(["ERROR 2"]);
  expect(await afterOnce(home)).toEqual(numbered(1, 2));
  expect(await home.counts()).toEqual({ HIGH: 2 });
});

test("a line in two parts is one line, and one without a newline comes once after the delay", async () => {
  const home = new DaemonHome("PARTIAL_LINE_DELAY=1h\nlogs/app.log;levels;", { "logs/app.log": "ERR" });
  expect(await afterOnce(home)).toEqual([]);
  home.append("OR 1\nERROR 2");
  expect(await afterOnce(home)).toEqual(["ERROR 1"]);
  home.write({ "etc/lgcheckd.cfg": "PARTIAL_LINE_DELAY=0.3\nlogs/app.log;levels;" });
  await home.run();
  await home.awaitCollected(2);
  home.append("\r\nERROR 3");
  expect(await home.awaitCollected(3)).toEqual(numbered(1, 3));
  expect(await home.counts()).toEqual({ HIGH: 3 });
});

test("a line of several megabytes is cut and counts once", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": `ERROR ${"x".repeat(5 << 20)}\nERROR 2\n` });
  expect(home.try("once").stderr.match(/longer than 1 MiB/g)).toHaveLength(1);
  expect((await home.collected()).map((line) => line.length)).toEqual([1 << 20, 7]);
  expect(await home.counts()).toEqual({ HIGH: 2 });
});

test("logs in any encoding and line ending read alike, also when they grow by odd pieces", async () => {
  const lines = ["ERROR café one", "ERROR two", "ERROR müde three", "ERROR four"];
  const forms = Object.values({ ...savedForms(asText(lines)), "no final newline": Buffer.from(asText(lines)) });
  const home = new DaemonHome("logs/*.log;ends;", { "var/logcheckd/pattern/ends": "[HIGH]\n(one|two|three|four)$\n" });
  const parts = [
    (bytes) => bytes.subarray(0, (bytes.length >> 1) | 1),
    (bytes) => bytes.subarray((bytes.length >> 1) | 1),
  ];
  for (const part of parts) {
    forms.forEach((bytes, at) => home.append(part(bytes), `logs/${at}.log`));
    expect(home.try("once")).toMatchObject({ code: 0, stderr: "" });
  }
  expect((await home.collected()).sort()).toEqual(forms.flatMap(() => lines).sort());
  expect(await home.counts()).toEqual({ HIGH: forms.length * lines.length });
});

test("FIRST_READ=end passes over what is there, and not over a file that comes later", async () => {
  const home = new DaemonHome("FIRST_READ=end\nlogs/*.log;levels;", { "logs/app.log": "ERROR old\nERROR half" });
  home.do("once");
  home.append([" of an ERROR", "ERROR 1"]);
  home.append(["ERROR 2"], "logs/later.log");
  expect(await afterOnce(home)).toEqual(numbered(1, 2));
});

test("a source that cannot be read stops no other, and is read once it can be", async () => {
  const home = new DaemonHome("logs/app.log;levels;\nlogs/other.log;levels;", { "logs/other.log": "ERROR 1\n" });
  fs.mkdirSync(home.path("logs/app.log"));
  const { output } = await home.run();
  await home.awaitCollected(1);
  expect(JSON.parse(home.do("monitored", "--json"))[0]).toMatchObject({ status: "unreadable", problem: "is a folder" });
  fs.rmdirSync(home.path("logs/app.log"));
  home.append(["ERROR 2"]);
  expect(await home.awaitCollected(2)).toEqual(numbered(1, 2));
  await waitFor(() => output.stderr.includes("can be read again"));
  expect(output.stderr.match(/cannot read/g)).toHaveLength(1);
});
