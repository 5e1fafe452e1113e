import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { crc32 as zlibCrc32 } from "node:zlib";
import { join } from "@std/path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { crc32 } from "../../../../core/store/checksum.ts";
import { decodeJournal, encodeRecord } from "../../../../core/logs/daemon/state/journal.ts";
import { Ledger } from "../../../../core/logs/daemon/state/ledger.ts";
import { MIGRATIONS } from "../../../../core/logs/daemon/state/schema.ts";
import { entryPrefix, readEntries, segmentPath } from "../../../../core/logs/daemon/state/segments.ts";
import { Store } from "../../../../core/logs/daemon/state/store.ts";
import { WriteMode } from "../../../../core/logs/daemon/write_mode.ts";
import { openDatabase, saveDatabase, selectRows } from "../../../../core/store/database.ts";
import { walk } from "../../../../core/store/files.ts";
import { asText, DaemonHome, numbered } from "../../../support/daemon.ts";
import { ROOT } from "../../../support/program.ts";
import { tempFolder } from "../../../support/temp.ts";
import { waitFor } from "../../../support/wait.ts";

/** What `state.db` holds by itself, without its journal. */
async function stored({ layout }, sql) {
  return selectRows(await openDatabase(layout.database, MIGRATIONS), sql).map(Object.values);
}

test("a journal that is cut or changed anywhere gives the records before that place", () => {
  const changes = fc.array(fc.string({ unit: "binary" }), { minLength: 1 });
  fc.assert(
    fc.property(changes, fc.nat(), fc.integer({ min: 0, max: 255 }), (texts, place, flip) => {
      const records = texts.map((text, at) => [at + 1, { state: [["key", text]] }]);
      const parts = records.map(encodeRecord);
      const bytes = Buffer.concat(parts);
      expect(crc32(bytes)).toBe(zlibCrc32(bytes));
      const at = place % bytes.length;
      bytes[at] ^= flip;
      let end = 0;
      const sound = parts.filter(({ length }) => (end += length) <= at).length;
      expect(decodeJournal(flip === 0 ? bytes.subarray(0, at) : bytes).records).toEqual(records.slice(0, sound));
    }),
    { seed: 1 },
  );
});

test("a segment gives back any text, from any place, and nothing past its committed length", () => {
  const folder = tempFolder();
  const message = fc.oneof(fc.string({ unit: "binary" }), fc.constant("é\t".repeat(50_000)));
  fc.assert(
    fc.property(fc.array(message.map((text) => text.replaceAll("\n", " "))), fc.nat(), (messages, place) => {
      const lines = messages.map((text) => Buffer.from(`${entryPrefix(7, 1, "DISK FULL")}${text}\n`));
      const { length } = Buffer.concat(lines);
      fs.writeFileSync(segmentPath(folder, 1), Buffer.concat([...lines, Buffer.from("8\t1\tHIGH\tuncommitted\n")]));
      const from = place % (length + 1);
      let end = 0;
      const expected = messages.filter((_, at) => (end += lines[at].length) - lines[at].length >= from);
      expect([...readEntries(folder, { id: 1, length }, from)].map(({ message }) => message)).toEqual(expected);
    }),
    { seed: 2, numRuns: 50 },
  );
});

test("a commit that fails changes nothing, and can be made again", async () => {
  const home = new DaemonHome();
  const ledger = new Ledger(await Store.open(home.layout, () => {}));
  ledger.count(ledger.idOf("a.log"), "HIGH", 1);
  ledger.matches().add(entryPrefix(1, 1, "HIGH"), Buffer.from("ERROR 1"));
  fs.mkdirSync(home.layout.journal);
  expect(() => ledger.commit()).toThrow();
  fs.rmdirSync(home.layout.journal);
  expect(await home.collected()).toEqual([]);
  ledger.commit();
  expect([await home.collected(), await home.counts()]).toEqual([["ERROR 1"], { HIGH: 1 }]);
});

test("after a kill and a torn journal write, the lines of that write are read again", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": asText(numbered(1, 3)) });
  const daemon = await home.run();
  home.append(numbered(4, 6));
  await home.awaitCollected(6);
  await daemon.kill();
  fs.truncateSync(home.layout.journal, fs.statSync(home.layout.journal).size - 5);
  expect(await home.collected()).toEqual(numbered(1, 3));
  expect(home.try("once")).toMatchObject({ code: 0, stderr: expect.stringContaining("incomplete") });
  expect([await home.collected(), await home.counts()]).toEqual([numbered(1, 6), { HIGH: 6 }]);
});

test("stop brings state.db up to date after a kill, and a journal that outlives its checkpoint adds nothing", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": "ERROR 1\nnoise\nother\n" });
  await (await home.run()).kill();
  const journal = fs.readFileSync(home.layout.journal);
  for (const _ of ["first", "again"]) {
    home.do("stop");
    expect(await stored(home, "SELECT level, count FROM counter")).toEqual([["EXCLUDE", 1], ["HIGH", 1], [
      "IGNORED",
      1,
    ]]);
    expect(await stored(home, "SELECT level, message FROM match")).toEqual([["HIGH", "ERROR 1"]]);
    fs.writeFileSync(home.layout.journal, journal);
  }
});

test("the table match holds the newest lines, the segments all, and only their owner can read them", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": asText(numbered(1, 12_000)) });
  home.do("once");
  expect((await stored(home, "SELECT message FROM match")).flat()).toEqual(numbered(7001, 12_000));
  expect(await home.collected()).toEqual(numbered(1, 12_000));
  const paths = [home.layout.state, ...[...walk(home.layout.state)].map(({ path }) => path)];
  const modes = paths.map((path) => fs.statSync(path).mode & 0o077);
  expect(new Set([...modes, fs.statSync(home.do("report").trim()).mode & 0o077])).toEqual(new Set([0]));
  expect(fs.readFileSync(home.layout.database, "latin1")).not.toContain("ERROR 11999");
});

test("damaged state is named with a remedy, and that of a newer release is left untouched", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": "ERROR 1\n" });
  home.do("once");
  const newer = await openDatabase(home.layout.database, [...MIGRATIONS, "CREATE TABLE later (x)"]);
  saveDatabase(newer, home.layout.database);
  const bytes = fs.readFileSync(home.layout.database);
  for (const action of ["once", "reset"]) {
    expect(home.try(action)).toMatchObject({ code: 2, stderr: expect.stringContaining("upgrade opsbox") });
  }
  expect(fs.readFileSync(home.layout.database).equals(bytes)).toBe(true);
  fs.writeFileSync(home.layout.database, "not a database, though long enough to be taken for one".repeat(50));
  expect(home.try("start")).toMatchObject({ code: 2, stderr: expect.stringMatching(/is damaged.*-a reset/) });
  home.do("reset");
  home.do("once");
  expect(await home.counts()).toEqual({ HIGH: 1 });
});

test("state of the first format opens, with its journal, matches, waiting calls and position", async () => {
  const home = new DaemonHome();
  fs.cpSync(join(ROOT, "test/fixtures/logs/state-1"), home.layout.state, { recursive: true });
  expect(await stored(home, "SELECT sum(count) FROM counter")).toEqual([[3]]);
  home.script("lib/logcheckd/interface/hook", "cat >>heard");
  // The state names its log by an absolute path.
  const store = await Store.open(home.layout, expect.unreachable);
  for (const table of ["logfile", "source"]) {
    store.state.database.run(`UPDATE ${table} SET filename = ?`, [home.path("logs/app.log")]);
  }
  store.checkpoint();
  home.append(["ERROR 1", "noise", "ERROR 2", "ERROR 3", "ERROR 4"]);
  home.do("once");
  expect([await home.counts(), await home.collected()]).toEqual([{ EXCLUDE: 1, HIGH: 4 }, numbered(2, 4)]);
  expect(home.text("heard")).toBe(asText(numbered(1, 3)));
  expect(home.report()).not.toContain("<mark>");
});

test("writing is SINGLE for a trickle, BURST for a flood, and SINGLE again after it", () => {
  const mode = new WriteMode();
  const after = (lines, now) => (mode.observe(lines, now), mode.name);
  expect([after(0, 0), after(10, 200), after(5000, 400)]).toEqual(["SINGLE", "SINGLE", "BURST"]);
  mode.committed(400);
  expect([mode.isCommitDue(false, 700), mode.isCommitDue(true, 700), mode.isCommitDue(false, 2400)])
    .toEqual([false, true, true]);
  expect([after(5000, 1000), after(5010, 1500), after(5020, 2000)]).toEqual(["BURST", "BURST", "SINGLE"]);
});

test("the running daemon shows BURST under a flood, and has it all afterwards", async () => {
  const home = new DaemonHome(undefined, { "logs/app.log": "" });
  await home.run();
  const mode = async () => (await home.rows("SELECT value FROM state WHERE key = 'writemode'"))[0].value;
  let written = 0;
  await waitFor(async () => (home.append(numbered(written + 1, written += 2000)), await mode() === "BURST"));
  await waitFor(async () => await mode() === "SINGLE" && (await home.counts()).HIGH === written);
});
