import { chmodSync, existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { TestRepo } from "../../../support/annex_repo.ts";
import { corrupt, keyOf, noise, textOf, whereabouts } from "../../../support/annex_transfers.ts";
import { linkCommands, OPSBOX } from "../../../support/program.ts";

const SHELL = [OPSBOX, "annex-shell"];
const ABC = "MD5-s3--900150983cd24fb0d6963f7d28e17f72";

/** The server's answers to a whole conversation, without its greeting. */
function converse(repo, input, env) {
  const { stdout } = repo.attempt(SHELL, ["p2pstdio", repo.folder, "client"], { input: `VERSION 4\n${input}`, env });
  return stdout.replace(/^AUTH-SUCCESS .*\nVERSION 1\n/, "");
}

test("the server stores, resumes, sends, locks and removes", () => {
  const repo = TestRepo.create();
  expect(converse(repo, `PUT a%b ${ABC}\nDATA 3\na`)).toBe("PUT-FROM 0\n");
  expect(converse(repo, `PUT  ${ABC}\nDATA 2\nbcVALID\nPUT  ${ABC}\n`)).toBe("PUT-FROM 1\nSUCCESS\nALREADY-HAVE\n");
  expect(whereabouts(repo, "--key", ABC)).toEqual(["one"]);
  expect(
    converse(repo, `GET 1  ${ABC}\nSUCCESS\nLOCKCONTENT ${ABC}\nUNLOCKCONTENT\nREMOVE ${ABC}\nCHECKPRESENT ${ABC}\n`),
  )
    .toBe("DATA 2\nbcVALID\nSUCCESS\nSUCCESS\nFAILURE\n");
  expect(whereabouts(repo, "--key", ABC)).toEqual([]);
});

test("the server refuses bad content and bad requests, and stays in step", () => {
  const repo = TestRepo.create();
  const puts = ["DATA 3\nabdVALID", "DATA 6\nabcabcVALID", "DATA 3\nabcINVALID"].map((data) =>
    `PUT  ${ABC}\n${data}\n`
  );
  expect(converse(repo, `${puts.join("")}NONSENSE\nREMOVE ../x\nGET 0  ${ABC}\nFAILURE\n`)).toBe(
    `${"PUT-FROM 0\nFAILURE\n".repeat(3)}ERROR unknown command\nERROR '../x' is not a valid key\nDATA 0\nINVALID\n`,
  );
});

test("a key with a path in it stays within the annex", () => {
  const repo = TestRepo.create();
  expect(converse(repo, "PUT  WORM--../../../../../../../out\nDATA 1\nxVALID\n")).toBe("PUT-FROM 0\nSUCCESS\n");
  expect([readdirSync(repo.home), readdirSync(repo.folder)]).toEqual([["one"], [".git"]]);
});

test("the environment restricts a client", () => {
  const repo = TestRepo.create({ f: "f" });
  const other = repo.clone("two");
  const changes = `REMOVE ${keyOf(repo, "f")}\nPUT  ${ABC}\n`;
  expect(converse(repo, changes, { GIT_ANNEX_SHELL_READONLY: "1" })).toMatch(/^ERROR .*read-only.*\nERROR .*read-only/);
  expect(converse(repo, changes, { GIT_ANNEX_SHELL_APPENDONLY: "1" })).toMatch(/^ERROR .*append-only.*\nPUT-FROM/);
  const line = (text, env) => repo.attempt(SHELL, ["-c", text], { env, input: "0000" });
  const only = { GIT_ANNEX_SHELL_DIRECTORY: repo.folder };
  expect(line("git-annex-shell 'configlist' '/~/one/'", only).stdout).toContain(repo.git("config", "annex.uuid"));
  expect(line(`git-annex-shell configlist ${repo.folder}/../two`, only).stderr).toContain("may be accessed");
  expect(line(`git-upload-pack '${other.folder}'`).stdout).toContain("refs/heads/main");
  expect(line(`git-upload-pack '${other.folder}'`, { GIT_ANNEX_SHELL_LIMITED: "1" }).code).toBe(1);
  expect(line(`git-receive-pack '${other.folder}'`, { GIT_ANNEX_SHELL_READONLY: "1" }).stderr).toContain("read-only");
  expect(line(`touch ${repo.home}/x`).stderr).toContain("'touch' is not supported");
  expect(line(`p2pstdio ${repo.folder} x --uuid other`).stderr).toContain("expected the repository other");
});

test("client and server work together through the ssh command that git uses", () => {
  const one = TestRepo.create({ f: "precious", big: noise(3_000_000) });
  const two = one.clone("two");
  const bin = linkCommands(`${one.home}/bin`, ["git-annex-shell"]);
  one.write({ "../bin/ssh": `#!/bin/sh\nfor last; do :; done\nPATH=${bin}:$PATH exec sh -c "$last"\n` });
  one.write({ ".git/hooks/annex-content": "#!/bin/sh\n: > ../hooked\n" });
  for (const script of ["../bin/ssh", ".git/hooks/annex-content"]) chmodSync(one.path(script), 0o755);
  two.git("config", "core.sshCommand", `${bin}/ssh`);
  two.git("remote", "set-url", "origin", "server:one");
  two.annex("move", "--from=origin", "-J2");
  expect([one.find(), two.find(), existsSync(`${one.home}/hooked`)]).toEqual([[], ["big", "f"], true]);
  two.annex("copy", "--to=origin");
  corrupt(one.folder, keyOf(one, "f"));
  expect(two.refusal("drop")).toContain("f: could verify only 0");
  expect(two.refusal("fsck", "--from=origin")).toMatch(/bad content in origin; moved to .*two/);
  two.annex("move", "--to=origin");
  expect([two.find(), textOf(one, "f")]).toEqual([[], "precious"]);
  two.git("remote", "set-url", "origin", "ssh://-oProxyCommand=x/one");
  expect(two.refusal("get")).toContain("unsafe host");
});
