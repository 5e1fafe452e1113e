import { existsSync, readFileSync, unlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { gitEnvironment, OURS, TestRepo, THEIRS } from "../../support/annex_repo.ts";
import {
  addBareRemote,
  addDirectoryRemote,
  corrupt,
  inBackground,
  keyOf,
  noise,
  objectIn,
  sendRange,
  serveHttp,
  textOf,
  throughShell,
} from "../../support/annex_transfers.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { linkCommands, start } from "../../support/program.ts";
import { startSshd } from "../../support/sshd.ts";
import { waitFor } from "../../support/wait.ts";

const BIG = noise(3_000_000);
const PROGRAMS = { "opsbox": OURS, "git-annex": THEIRS };
const PAIRS = [["opsbox", "git-annex"], ["git-annex", "opsbox"]];

/** Makes `client` reach its remote `origin` through a real sshd, behind which `server` is git-annex-shell. */
async function overSsh(client, origin, server) {
  const ours = server === OURS ? `${linkCommands(`${client.home}/bin`, ["git-annex-shell"])}:` : "";
  const sshd = await startSshd({ ...gitEnvironment(client.home), PATH: `${ours}/usr/bin:/bin` });
  onTestFinished(() => sshd.stop());
  client.options.env.PATH = `${sshd.bin}:${process.env.PATH}`;
  client.git("remote", "set-url", "origin", `ssh://localhost${origin.folder}`);
  client.git("config", "annex.sshcaching", "false");
}

function passesFsck(...repos) {
  for (const repo of repos) expect(repo.must(THEIRS, "fsck")).not.toMatch(/fixing|failed/);
}

describe.runIf(hasPeers("git-annex", "sshd") && hasRoot())("beside git-annex", () => {
  const ways = PAIRS.flatMap((pair) => ["a path", "SSH"].map((way) => [...pair, way]));
  test.each(ways)("%s gets from, copies to, syncs with and drops against %s over %s", async (ours, theirs, way) => {
    const [client, server] = [PROGRAMS[ours], PROGRAMS[theirs]];
    const one = TestRepo.create({ "größe €.jpg": "theirs", "big.bin": BIG }, server);
    const two = one.clone("two", client);
    if (way === "SSH") await overSsh(two, one, server);
    two.write({ [`.git/annex/tmp/${keyOf(two, "big.bin")}`]: BIG.subarray(0, 1_000_000) });
    two.must(client, "get", "-J2");
    expect(readFileSync(two.path("big.bin")).equals(BIG)).toBe(true);
    two.commitFiles({ "a b.txt": "ours", "later.txt": "later" }, client);
    two.must(client, "copy", "--to=origin", "a b.txt");
    two.must(client, "sync", "--content");
    one.must(server, "sync");
    expect(["a b.txt", "later.txt"].map((file) => textOf(one, file))).toEqual(["ours", "later"]);
    two.must(client, "drop", "a b.txt");
    two.must(client, "drop", "--from=origin", "big.bin");
    expect(two.attempt(client, ["drop", "big.bin"]).code).toBe(1);
    one.write({ [`.git/annex/tmp/${keyOf(two, "big.bin")}`]: BIG.subarray(0, 1_000_000) });
    two.must(client, "move", "--to=origin", "big.bin");
    expect([one.find().length, two.find()]).toEqual([4, ["größe €.jpg", "later.txt"]]);
    expect(existsSync(one.path(".git/annex/opsbox/receiving"))).toBe(way === "SSH" ? server === OURS : client === OURS);
    passesFsck(one, two);
  });

  test("a corrupt copy behind git-annex-shell is neither taken nor counted, and a move replaces it", async () => {
    const one = TestRepo.create({ f: "precious" }, THEIRS);
    const [two, three] = [one.clone("two"), one.clone("three")];
    two.annex("get");
    corrupt(one.folder, keyOf(one, "f"));
    for (const repo of [two, three]) await overSsh(repo, one, THEIRS);
    three.refusal("get");
    expect(two.refusal("drop")).toContain("could verify only 0");
    two.annex("move", "--to=origin");
    three.annex("get");
    expect(textOf(three, "f")).toBe("precious");
    passesFsck(one, two, three);
  });

  test.each(PAIRS)("a directory, a bare repository and a URL of %s serve %s", async (first, second) => {
    const [writer, reader] = [PROGRAMS[first], PROGRAMS[second]];
    const web = await serveHttp((request, response) => sendRange(request, response, "from the web"));
    const one = TestRepo.create({ "d.txt": "directory", "b.txt": "bare" }, writer);
    one.git("config", "--global", "annex.security.allowed-ip-addresses", "127.0.0.1");
    const folder = addDirectoryRemote(one, "drive", writer);
    const bare = addBareRemote(one, "hub");
    expect(await inBackground(one, writer, "addurl", "--raw", `${web.url}/a b.txt?x=1`)).toMatchObject({ code: 0 });
    one.must(writer, "sync");
    one.must(writer, "move", "--to=drive", "d.txt");
    one.must(writer, "move", "--to=hub", "b.txt");
    one.must(writer, "sync");
    const two = bare.clone("two", reader);
    two.must(reader, "enableremote", "drive", `directory=${folder}`);
    expect(await inBackground(two, reader, "get")).toMatchObject({ code: 0 });
    expect(["127.0.0.1_a_20b.txt_x_1", "b.txt", "d.txt"].map((file) => textOf(two, file))).toEqual([
      "from the web",
      "bare",
      "directory",
    ]);
    two.must(reader, "drop", "--from=drive", "d.txt");
    expect(objectIn(folder, keyOf(two, "d.txt"))).toBeUndefined();
    passesFsck(two, bare);
  });

  test("other special remotes are named as unsupported, and left intact", () => {
    const one = TestRepo.create({ f: "f" }, THEIRS);
    one.write({ "../chunked/.keep": "" });
    one.must(
      THEIRS,
      "initremote",
      "chunked",
      "type=directory",
      `directory=${one.home}/chunked`,
      "encryption=none",
      "chunk=1kb",
    );
    one.must(THEIRS, "copy", "--to=chunked");
    expect(one.refusal("drop")).toContain("chunked: special remotes with chunk=1kb are not supported");
    one.annex("sync");
    one.must(THEIRS, "fsck", "--from=chunked");
  });

  test.each(PAIRS)("files that %s unlocked are dropped, got, edited and locked by %s", (first, second) => {
    const one = TestRepo.create({ "a.txt": "first" }, PROGRAMS[first]);
    addDirectoryRemote(one, "drive");
    one.must(PROGRAMS[first], "unlock");
    one.git("commit", "-qm", "unlock");
    one.must(PROGRAMS[second], "move", "--to=drive");
    expect([textOf(one, "a.txt"), one.git("status", "--short")]).toEqual([expect.stringMatching(/^\/annex/), ""]);
    one.must(PROGRAMS[second], "get");
    expect([textOf(one, "a.txt"), one.git("status", "--short")]).toEqual(["first", ""]);
    one.write({ "a.txt": "second" });
    one.git("commit", "-qam", "edit");
    one.must(PROGRAMS[second], "lock");
    expect(textOf(one, "a.txt")).toBe("second");
    passesFsck(one);
  });

  test("both programs resolve the same conflicts into the same tree", () => {
    const one = TestRepo.create({ "both.tar.gz": "0", "deleted.txt": "0", "d/plain.txt": "0" });
    const two = one.clone("two");
    for (const repo of [one, two]) repo.git("rm", "-qr", ".");
    one.commitFiles({
      "both.tar.gz": "1",
      "deleted.txt": "1",
      "d/plain.txt": "1",
      folder: "1",
      "a.variant-1234.b": "1",
    });
    two.write({ "d/plain.txt": "2" });
    two.git("add", "d/plain.txt");
    two.commitFiles({ "both.tar.gz": "2", "folder/x": "2", "a.variant-1234.b": "2" });
    const trees = [OURS, THEIRS].map((program, at) => {
      const repo = two.clone(`merger${at}`, program);
      repo.git("remote", "set-url", "origin", one.folder);
      repo.must(program, "sync", "--no-push");
      // git-annex leaves git's `~BRANCH` in the name of a file that met a folder.
      const files = repo.git("ls-tree", "-r", "HEAD").replace(/~refs_\w+/, "").split("\n");
      return files.sort().join("\n") + repo.git("status", "--short");
    });
    expect(trees[0]).toBe(trees[1]);
    expect(trees[0].match(/\.variant-/g)).toHaveLength(9);
  });

  test("--auto chooses the same files in both programs", () => {
    const one = TestRepo.create({
      "a.mp3": "a",
      "b.txt": "b",
      "c.txt": "c",
      ".gitattributes": "c.txt annex.numcopies=2",
    });
    const states = [OURS, THEIRS].map((program, at) => {
      const repo = one.clone(`clone${at}`, program);
      return ["get --auto", "get", "drop --auto", "wanted . include=*.mp3", "get --auto", "sync --content --no-push"]
        .map((line) => (repo.must(program, ...line.split(" ")), `${line}: ${repo.find()}`));
    });
    expect(states[0]).toEqual(states[1]);
  });
});

describe.runIf(hasPeers("git-annex", "/proc/locks"))("against git-annex's locks", () => {
  function pair(files, version) {
    const one = TestRepo.create(files, THEIRS);
    const two = one.clone("two");
    for (const repo of [one, two]) repo.git("config", "annex.version", version);
    for (const repo of [one, two]) repo.git("config", "annex.autoupgraderepository", "false");
    two.annex("get");
    one.git("remote", "add", "two", two.folder);
    one.annex("sync", "--only-annex");
    return [one, two];
  }

  /** Makes a remote one behind git-annex-shell, and holds the P2P message with this verb back until `resume`. */
  function pausing(repo, remote, target, verb) {
    const filter = `while read -r line; do case $line in ${verb}*) : > ${repo.home}/paused; ` +
      `while test -e ${repo.home}/paused; do sleep 0.05; done; esac; echo "$line"; done`;
    throughShell(repo, remote, target, { filter });
    return {
      reached: () => waitFor(() => existsSync(repo.path("../paused"))),
      resume: () => unlinkSync(repo.path("../paused")),
    };
  }

  test.each(["8", "10"])("a copy that git-annex counts on is not dropped, in version %s", async (version) => {
    const [one] = pair({ f: "precious" }, version);
    const holder = start(["git-annex-shell", "p2pstdio", one.folder, "x"], one.options);
    holder.child.stdin.write(`LOCKCONTENT ${keyOf(one, "f")}\n`);
    await waitFor(() => holder.output.stdout.endsWith("\nSUCCESS\n"));
    expect(one.refusal("drop")).toContain("git-annex has locked");
    holder.child.stdin.end();
    await holder.finished;
    one.annex("drop");
  });

  test.each(["8", "10"])("a copy that git-annex is dropping is not counted, in version %s", async (version) => {
    const [one, two] = pair({ f: "precious" }, version);
    const pause = pausing(one, "two", two, "LOCKCONTENT");
    const theirs = inBackground(one, THEIRS, "drop", "f");
    await pause.reached();
    expect(two.refusal("drop")).toContain("origin: its copy is being dropped");
    pause.resume();
    expect([(await theirs).code, textOf(one, "f"), textOf(two, "f")]).toEqual([0, undefined, "precious"]);
  });

  test("a counted copy that git-annex removes in the last moment is put back", async () => {
    const [one, two] = pair({ f: "precious" }, "10");
    const pause = pausing(two, "origin", one, "REMOVE");
    const ours = inBackground(two, OURS, "drop", "--from=origin", "--fast");
    await pause.reached();
    two.git("remote", "set-url", "origin", one.folder);
    two.must(THEIRS, "drop", "f");
    pause.resume();
    expect([(await ours).code, textOf(one, "f"), textOf(two, "f")]).toEqual([0, undefined, "precious"]);
  });

  test("both programs drop the same files at once, and one copy of each stays", async () => {
    const names = Array.from({ length: 30 }, (_, at) => `f${at}`);
    const [one, two] = pair(Object.fromEntries(names.map((name) => [name, name])), "10");
    const drops = [[one, THEIRS], [two, OURS]].map(([repo, program]) =>
      start([...program, "drop", "--batch"], repo.options)
    );
    for (const [at, name] of names.entries()) {
      for (const { child } of drops) child.stdin.write(`${name}\n`);
      await waitFor(() => drops.every(({ output }) => output.stdout.match(/(ok|failed)$/gm)?.length > at));
    }
    await Promise.all(drops.map(({ child, finished }) => (child.stdin.end(), finished)));
    const counts = names.map((name) => [one, two].filter((repo) => textOf(repo, name) === name).length);
    expect(Math.min(...counts)).toBe(1);
  });
});
