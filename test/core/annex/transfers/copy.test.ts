import { cpSync, existsSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { AWKWARD_NAMES, OURS, TestRepo } from "../../../support/annex_repo.ts";
import {
  addBareRemote,
  addDirectoryRemote,
  corrupt,
  keyOf,
  noise,
  objectIn,
  textOf,
  whereabouts,
} from "../../../support/annex_transfers.ts";
import { ROOT, underDeno } from "../../../support/program.ts";

describe("get", () => {
  test("fetches files of any name, in parallel, and records them", () => {
    const one = TestRepo.create({
      ...Object.fromEntries(AWKWARD_NAMES.map((name) => [name, name])),
      "twin.txt": "-dash.txt",
      empty: "",
    });
    const two = one.clone("two");
    const results = two.annex("get", "-J3", "--json").trim().split("\n").map(JSON.parse);
    expect(results).toHaveLength(AWKWARD_NAMES.length + 1);
    expect(results[0]).toMatchObject({ command: "get", note: "from origin...", success: true });
    for (const name of AWKWARD_NAMES) expect(textOf(two, name)).toBe(name);
    expect(two.find("--not", "--copies=2")).toEqual([]);
    expect(two.annex("get")).toBe("");
  });

  test("follows matching options, --key, --all, --auto and --batch", () => {
    const one = TestRepo.create({ "a.mp3": "a", "b.txt": "b", "c.txt": "c", "d.txt": "d", old: "old" });
    const oldKey = keyOf(one, "old");
    one.git("rm", "-q", "old");
    one.git("commit", "-qm", "remove");
    const two = one.clone("two");
    expect(two.find("--in=origin")).toHaveLength(4);
    expect(two.annex("get", "--auto")).toBe("");
    two.annex("get", "--in=origin", "--include=*.mp3");
    two.annex("get", "--key", keyOf(two, "b.txt"));
    two.annex("wanted", ".", "include=c*");
    two.annex("get", "--auto");
    expect(two.find()).toEqual(["a.mp3", "b.txt", "c.txt"]);
    expect(two.attempt(OURS, ["get", "--batch"], { input: "a.mp3\nd.txt\nnone\n" }).stdout).toBe(
      "\nget d.txt (from origin...) ok\n\n",
    );
    expect(two.annex("get", "--all")).toContain(`get ${oldKey} (from origin...) ok`);
  });

  test("--incomplete heeds the matching options, and excludes paths", () => {
    const two = TestRepo.create({ small: "small", big: noise(5000) }).clone("two");
    for (const file of ["small", "big"]) two.write({ [`.git/annex/tmp/${keyOf(two, file)}`]: "" });
    expect(two.refusal("get", "--incomplete", "big")).toContain("give only one of: paths, --incomplete");
    two.annex("get", "--incomplete", "--smallerthan=1kb");
    expect(two.find()).toEqual(["small"]);
  });

  test("--batch excludes the options that choose keys", () => {
    expect(TestRepo.create({ a: "a" }).refusal("get", "--batch", "--all")).toContain("exclude each other");
  });

  test("resumes from a partial file, and starts over when that is wrong", () => {
    const content = noise(3_000_000);
    const two = TestRepo.create({ big: content }).clone("two");
    const partial = `.git/annex/tmp/${keyOf(two, "big")}`;
    two.write({ [partial]: content.subarray(0, 2_500_000) });
    const [first] = two.annex("get", "--incomplete", "--json-progress").split("\n");
    expect(JSON.parse(first)).toMatchObject({ "byte-progress": 3_000_000, "total-size": 3_000_000 });
    two.annex("drop", "big");
    two.write({ [partial]: noise(1000, "other") });
    two.annex("get", "big");
    expect(readFileSync(two.path("big")).equals(content)).toBe(true);
    expect(readdirSync(two.path(".git/annex/tmp"))).toEqual([]);
  });

  test("never installs corrupt content, and turns to the next remote", () => {
    const one = TestRepo.create({ f: "precious" });
    const two = one.clone("two");
    const folder = addDirectoryRemote(two, "drive");
    two.annex("copy", "--from=origin", "--to=drive");
    corrupt(folder, keyOf(two, "f"));
    expect(two.refusal("get", "--from=drive")).toContain(
      "does not match its key; check it with annex fsck --from drive",
    );
    expect(textOf(two, "f")).toBeUndefined();
    two.git("config", "remote.drive.annex-cost", "1");
    expect(two.annex("get")).toContain("(from origin...) ok");
  });

  test("checks the free space first, and names the repositories that are out of reach", () => {
    const one = TestRepo.create({ f: "f" });
    const two = one.clone("two");
    expect(two.refusal("get", "-c", "annex.diskreserve=900000 terabytes")).toContain("not enough free space");
    renameSync(one.folder, `${one.folder}-away`);
    expect(two.refusal("get")).toMatch(/origin: .*no such repository/);
    two.git("remote", "remove", "origin");
    expect(two.refusal("get")).toMatch(/make one of these repositories available:\n.* -- one/);
  });

  test("refuses insecure keys when annex.securehashesonly is set", () => {
    const one = TestRepo.create({ ".gitattributes": "* annex.backend=MD5E", f: "f" });
    expect(one.clone("two").refusal("get", "-c", "annex.securehashesonly=true")).toContain("does not allow MD5E");
  });

  test("runs under Deno, in both roles", () => {
    const one = TestRepo.create({ big: noise(2_500_000) });
    const two = one.clone("two");
    expect(underDeno("annex", ["move", "--from=origin"], two.options)).toMatchObject({ code: 0, stderr: "" });
    const input = `VERSION 1\nCHECKPRESENT ${keyOf(two, "big")}\n`;
    expect(underDeno("annex-shell", ["p2pstdio", two.folder, "x"], { ...two.options, input }).stdout).toMatch(
      /\nSUCCESS\n$/,
    );
  });
});

describe("copy and move", () => {
  test("reach a bare repository and a directory, and both logs know", () => {
    const one = TestRepo.create({ f: "f" });
    const key = keyOf(one, "f");
    const bare = addBareRemote(one, "hub");
    const folder = addDirectoryRemote(one, "drive");
    expect(one.refusal("copy", "--to=hub")).toContain("hub: it has no annex yet");
    one.annex("sync");
    bare.annex("describe", "here", "hub");
    expect(one.annex("copy", "--to=hub")).toContain("copy f (to hub...) ok");
    expect(whereabouts(bare, "--key", key)).toEqual(["hub", "one"]);
    one.annex("move", "--to=drive");
    expect([textOf(one, "f"), readFileSync(objectIn(folder, key), "utf8")]).toEqual([undefined, "f"]);
    one.annex("move", "--to=here");
    expect([objectIn(folder, key), objectIn(bare.folder, key), textOf(one, "f")]).toEqual([undefined, undefined, "f"]);
    expect(whereabouts(one, "f")).toEqual(["one"]);
  });

  test("a move may keep the number of copies too low, but not lower it", () => {
    const one = TestRepo.create({ f: "f" });
    addDirectoryRemote(one, "drive");
    one.annex("numcopies", "2");
    one.annex("move", "--to=drive");
    one.annex("get");
    expect(one.refusal("move", "--to=drive")).toContain("could verify only 1 of 2 necessary copies");
    one.annex("drop", "--from=drive", "--force");
    expect(one.refusal("move", "--to=drive", "--numcopies=1", "--untrust=drive")).toContain("drive: it is untrusted");
    expect(textOf(one, "f")).toBe("f");
  });

  test("a move replaces a corrupt copy at its destination", () => {
    const one = TestRepo.create({ f: "precious" });
    const folder = addDirectoryRemote(one, "drive");
    one.annex("copy", "--to=drive");
    corrupt(folder, keyOf(one, "f"));
    expect(one.annex("move", "--to=drive")).toContain("replaced a corrupt copy");
    expect(readFileSync(objectIn(folder, keyOf(one, "f")), "utf8")).toBe("precious");
  });

  test("--auto follows the preferred content of both ends", () => {
    const one = TestRepo.create({ a: "a", b: "b", c: "c" });
    addDirectoryRemote(one, "drive");
    one.annex("wanted", "drive", "include=a or include=b");
    one.annex("wanted", "here", "include=b or include=c");
    one.annex("move", "--auto", "--to=drive");
    expect([one.find(), one.find("--in=drive")]).toEqual([["b", "c"], ["a"]]);
    one.annex("copy", "--auto", "--to=drive");
    expect(one.find("--in=drive")).toEqual(["a", "b"]);
  });

  test("a read-only remote, an unmounted drive and other special remotes are refused by name", () => {
    const one = TestRepo.create({ f: "f" });
    const folder = addDirectoryRemote(one, "drive");
    expect(one.refusal("copy", "--to=drive", "-c", "remote.drive.annex-readonly=true")).toContain("drive is read-only");
    renameSync(folder, `${folder}-away`);
    expect(one.refusal("copy", "--to=drive")).toContain("is not accessible");
    expect(existsSync(folder)).toBe(false);
    expect(one.refusal("initremote", "s3", "type=S3")).toContain("type=S3 are not supported");
    expect(one.refusal("copy", "--to=drve")).toContain("drive");
  });
});

test("any command finishes what a killed transfer left, in the first stored format", () => {
  const one = TestRepo.create({ f: "kept\n" });
  one.annex("drop", "--force");
  cpSync(`${ROOT}/test/fixtures/annex/workspace-1`, one.path(".git/annex/opsbox/work"), { recursive: true });
  expect(one.annex("whereis", "f")).toContain("2 copies");
  expect(textOf(one, "f")).toBe("kept\n");
  expect(readdirSync(one.path(".git/annex/opsbox/work"))).toEqual([]);
});
