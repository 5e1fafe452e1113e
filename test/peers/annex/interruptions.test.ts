// strace sends SIGKILL on entering a chosen system call, so each operation is cut at exact points between its steps.
import { chmodSync, readFileSync, statSync, unlinkSync, writeFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { ensureDir, walk } from "../../../core/store/files.ts";
import { OURS, TestRepo, THEIRS } from "../../support/annex_repo.ts";
import { addDirectoryRemote, noise, textOf, throughShell } from "../../support/annex_transfers.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { linkCommands, outputOf } from "../../support/program.ts";
import { tempFolder } from "../../support/temp.ts";

const BIG = noise(2_500_000);
const STEPS = "write,rename,renameat,renameat2,unlink,unlinkat,link,linkat,symlink,symlinkat";
/** `ANNEX_KILL_POINTS=1000` tries every one. */
const POINTS = Number(process.env.ANNEX_KILL_POINTS ?? 3);

/** A repository with one file, and its clone, in which `prepare` has run. */
function scene(prepare) {
  const one = TestRepo.create({ big: BIG });
  const two = one.clone("two");
  prepare(two, one);
  return [one, two];
}

/** The calls by which a traced run changed content or its place, each as strace counts it. */
function killPoints(trace) {
  const counts = {};
  const points = trace.split("\n").flatMap((line) => {
    const name = /^\w+(?=\()/.exec(line)?.[0];
    counts[name] = (counts[name] ?? 0) + 1;
    return name && /SHA256E|\/locations|\/tmp-|\/big/.test(line) ? [`${name}:signal=KILL:when=${counts[name]}`] : [];
  });
  const picks = Array.from({ length: POINTS }, (_, at) => Math.floor((at + 1) * points.length / (POINTS + 1)));
  return [...new Set(picks)].map((at) => points[at]);
}

/** Kills a command at one point after the other, each time from the same state of all repositories. */
function* killings(repo, line, exitCode = 0) {
  const [saved, trace] = ["saved", "trace"].map((name) => `${tempFolder()}/${name}`);
  const traced = (...options) =>
    repo.attempt(["strace", "-y", "-o", trace, "-e", `trace=${STEPS}`, ...options, ...OURS], line.split(" "));
  outputOf(["cp", "-a", repo.home, saved]);
  expect(traced().code).toBe(exitCode);
  const points = killPoints(readFileSync(trace, "utf8"));
  expect(points.length).toBeGreaterThan(0);
  for (const point of points) {
    outputOf(["sh", "-c", 'chmod -R u+w "$0" && rm -rf "$0" && cp -a "$1" "$0"', repo.home, saved]);
    expect(traced("-e", `inject=${point}`).code, point).toBe(null);
    yield point;
  }
}

const has = (repo) => textOf(repo, "big") === BIG.toString();
const get = (two) => two.annex("get");

function overShell(repo, target, remote = "origin") {
  throughShell(repo, remote, target, {
    server: `${linkCommands(`${repo.home}/bin`, ["git-annex-shell"])}/git-annex-shell`,
  });
}

function onlyInClone(two) {
  two.annex("move", "--from=origin");
  two.annex("numcopies", "2");
}

/** Each with what comes before, the command, and whether the repository and its clone then have the content. */
const OPERATIONS = [
  ["get", () => {}, "get", [true, true]],
  ["get of an unlocked file", (two) => two.annex("unlock"), "get", [true, true]],
  ["copy", onlyInClone, "copy --to=origin", [true, true]],
  ["move with too few copies", onlyInClone, "move --to=origin", [true, false]],
  ["move through the shell", (two, one) => (onlyInClone(two), overShell(two, one)), "move --to=origin", [true, false]],
  ["move from a remote", () => {}, "move --from=origin", [false, true]],
  ["drop of an unlocked file", (two) => (get(two), two.annex("unlock")), "drop", [true, false]],
  ["drop from a remote", get, "drop --from=origin", [false, true]],
  ["sync", (two) => two.annex("wanted", "origin", "nothing"), "sync --content", [false, true]],
  ["unlock", get, "unlock", [true, true]],
  ["lock", (two) => (get(two), two.annex("unlock")), "lock", [true, true]],
];

describe.runIf(hasPeers("git-annex", "strace"))("after kill -9", () => {
  test.each(OPERATIONS)("%s has lost nothing, and is completed by running it again", (_, prepare, line, outcome) => {
    const [one, two] = scene(prepare);
    for (const point of killings(two, line)) {
      const stored = [...walk(one.home)].filter(({ path, entry }) =>
        entry.isFile() && path.includes("/annex/objects/")
      );
      expect(stored.map(({ path }) => readFileSync(path).equals(BIG)), point).toSatisfy((all) =>
        all.length > 0 && !all.includes(false)
      );
      two.annex(...line.split(" "));
      expect([has(one), has(two), two.git("diff", "--name-only")], point).toEqual([...outcome, ""]);
      expect(["origin", "here"].map((name) => two.find(`--in=${name}`).length === 1), point).toEqual(outcome);
      two.git("push", "-q", one.folder, "git-annex:synced/git-annex", "--force");
      for (const repo of [one, two]) expect(repo.must(THEIRS, "fsck", "--numcopies=1"), point).not.toContain("fixing");
    }
  });

  test("a sync that resolves a conflict keeps both sides when it is run again", () => {
    const [one, two] = scene(() => {});
    for (const [repo, text] of [[one, "one"], [two, "two"]]) {
      repo.write({ "big.txt": text });
      repo.annex("add");
      repo.git("commit", "-qm", "Add it");
    }
    for (const point of killings(two, "sync --no-content")) {
      two.annex("sync", "--content");
      const variants = two.find("--include=big.variant-*.txt").map((name) => textOf(two, name));
      expect([variants.sort(), two.git("status", "--porcelain")], point).toEqual([["one", "two"], ""]);
    }
  });

  test("fsck has kept the bad content, and is completed by running it again", () => {
    const [, two] = scene(get);
    chmodSync(two.path("big"), 0o644);
    writeFileSync(two.path("big"), "damaged");
    for (const point of killings(two, "fsck", 1)) {
      two.attempt(OURS, ["fsck"]);
      const bad = [...walk(two.path(".git/annex/bad"))].map(({ path }) => readFileSync(path, "utf8"));
      expect([bad, two.find("--copies=2")], point).toEqual([["damaged"], []]);
      two.annex("get");
      expect([has(two), two.must(THEIRS, "fsck").includes("fixing")], point).toEqual([true, false]);
    }
  });

  test("dropunused has left the other copy, and is completed by running it again", () => {
    const [one, two] = scene(get);
    one.git("rm", "-q", "big");
    one.git("commit", "-qm", "Remove it");
    two.annex("sync", "--no-content");
    two.annex("unused");
    const copies = (repo) =>
      [...walk(repo.path(".git/annex"))].filter(({ path, entry }) =>
        entry.isFile() && statSync(path).size === BIG.length
      ).length;
    for (const point of killings(two, "dropunused all")) {
      two.annex("dropunused", "all");
      expect([copies(one), copies(two)], point).toEqual([1, 0]);
      expect(two.must(THEIRS, "whereis", "--all"), point).toContain("(1 copy)");
    }
  });
});

describe.runIf(hasPeers("git-annex", "mount") && hasRoot())("on a full disk", () => {
  /** A file system of 6 MB, and a way to leave 1 MB of it free and then all again. */
  function smallDisk(home) {
    const folder = `${home}/small`;
    ensureDir(folder);
    outputOf(["mount", "-t", "tmpfs", "-o", "size=6m", "tmpfs", folder]);
    onTestFinished(() => void outputOf(["umount", folder]));
    return {
      folder,
      fill: () => writeFileSync(`${folder}/filler`, Buffer.alloc(5 << 20)),
      free: () => unlinkSync(`${folder}/filler`),
    };
  }

  test.each(["directory", "path", "shell"])("a move to a %s remote keeps its source, and is completed later", (way) => {
    const one = TestRepo.create({ big: BIG });
    const disk = smallDisk(one.home);
    const far = way === "directory" ? undefined : one.clone("small/far");
    if (far) one.git("remote", "add", "small", far.folder);
    else addDirectoryRemote(one, "small");
    if (way === "shell") overShell(one, far, "small");
    disk.fill();
    expect(one.refusal("move", "--to=small")).toContain("not enough free space");
    if (way !== "shell") expect(one.refusal("move", "--to=small", "--force")).toContain("no space left");
    expect(has(one)).toBe(true);
    disk.free();
    one.annex("move", "--to=small");
    expect(has(one)).toBe(false);
    one.must(THEIRS, "fsck", "--from=small");
  });

  test("get resumes once there is room, and drop still works when there is none", () => {
    const one = TestRepo.create({ big: BIG });
    const disk = smallDisk(one.home);
    const two = one.clone("small/two");
    disk.fill();
    expect(two.refusal("get", "--force")).toContain("no space left");
    disk.free();
    two.annex("get");
    expect(has(two)).toBe(true);
    expect(disk.fill).toThrow("ENOSPC");
    two.annex("drop");
    expect(has(two)).toBe(false);
    two.must(THEIRS, "fsck");
  });
});
