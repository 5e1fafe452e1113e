import { readdirSync, readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { allowedUrl, mayConnect } from "../../../../core/annex/web/policy.ts";
import { expandGlob } from "../../../../core/store/files.ts";
import { OURS, TestRepo } from "../../../support/annex_repo.ts";
import { inBackground, noise, sendRange, serveHttp, textOf, whereabouts } from "../../../support/annex_transfers.ts";
import { start } from "../../../support/program.ts";
import { waitFor } from "../../../support/wait.ts";

const ALLOWED = "annex.security.allowed-ip-addresses";
const annex = (repo, ...words) => inBackground(repo, OURS, ...words);

async function setUp(handle = (request, response) => sendRange(request, response, "hello")) {
  const server = await serveHttp(handle);
  const repo = TestRepo.create();
  repo.git("config", ALLOWED, server.allowance);
  return { server, repo };
}

// These only ask the deciding functions, and connect to nothing.
describe("the policy", () => {
  const policy = (...addresses) => ({ schemes: ["http", "https"], addresses });

  test.each([
    "127.0.0.1",
    "0.0.0.0",
    "10.1.2.3",
    "172.16.0.1",
    "192.168.1.1",
    "169.254.1.1",
    "100.64.0.1",
    "224.0.0.1",
    "255.255.255.255",
    "::1",
    "::",
    "fe80::1",
    "fd00::1",
    "::ffff:10.0.0.1",
    "64:ff9b::a00:1",
    "2002:a00:1::",
    "::a00:1",
  ])("refuses %s", (address) => {
    expect([policy(), policy("all")].map((each) => mayConnect(each, address, 80))).toEqual([false, true]);
  });

  test("allows public addresses, and the private ones that are listed", () => {
    for (const address of ["8.8.8.8", "2606:4700::1", "64:ff9b::808:808"]) {
      expect(mayConnect(policy(), address, 80)).toBe(true);
    }
    const listed = policy("10.0.0.0/24", "[::1]:8080");
    const asked = [["10.0.0.9", 80], ["10.0.1.9", 80], ["::1", 8080], ["::1", 22]];
    expect(asked.map((each) => mayConnect(listed, ...each))).toEqual([true, false, true, false]);
  });

  test("refuses local files, also after a redirect where they are otherwise allowed", () => {
    expect(() => allowedUrl(policy(), "FILE:///x")).toThrow("allowed-url-schemes");
    expect(() => allowedUrl({ schemes: ["file"] }, "file:///x", new URL("http://example.org"))).toThrow(
      "may not redirect",
    );
  });
});

test("addurl follows redirects with the user's agent, and get fetches from the recorded URL", async () => {
  const { server, repo } = await setUp((request, response) => {
    if (request.url === "/real") sendRange(request, response, "hello");
    else response.writeHead(302, { location: "/real" }).end();
  });
  expect(await annex(repo, "addurl", "--user-agent=me/1", `${server.url}/a b/c.txt`)).toMatchObject({ code: 0 });
  const file = "127.0.0.1_a_20b_c.txt";
  expect([textOf(repo, file), whereabouts(repo, file), repo.annex("status")]).toEqual([
    "hello",
    ["one", "web"],
    `A ${file}\n`,
  ]);
  expect(new Set(server.requests.map((request) => request["user-agent"]))).toEqual(new Set(["me/1"]));
  expect(await annex(repo, "drop")).toMatchObject({ code: 0 });
  expect((await annex(repo, "get")).stdout).toContain("(from web...) ok");
  expect(textOf(repo, file)).toBe("hello");
});

test("a URL from someone else's branch reaches no private address until that is allowed", async () => {
  const { server, repo } = await setUp();
  await annex(repo, "addurl", "--relaxed", "--file=f", server.url);
  await annex(repo, "addurl", "--relaxed", "--file=g", server.url.replace("127.0.0.1", "localhost"));
  repo.git("commit", "-qm", "add");
  const two = repo.clone("two");
  expect((await annex(two, "get")).stderr.match(/is a private address/g)).toHaveLength(2);
  expect(server.requests).toEqual([]);
  await annex(two, "get", "f", "-c", `${ALLOWED}=${server.allowance}`);
  expect(textOf(two, "f")).toBe("hello");
});

test("a redirect is checked like the first request", async () => {
  const inner = await serveHttp((_, response) => response.end("inner"));
  const { server, repo } = await setUp((_, response) => response.writeHead(302, { location: inner.url }).end());
  expect((await annex(repo, "addurl", server.url)).stderr).toContain("is a private address");
  expect(inner.requests).toEqual([]);
});

test.each([["honours", true], ["ignores", false]])(
  "a broken download is finished when the server %s ranges",
  async (_, hasRanges) => {
    const content = noise(300_000);
    let isBroken = true;
    const { server, repo } = await setUp((request, response) => {
      if (request.method === "HEAD" || !isBroken) {
        return sendRange(hasRanges ? request : { headers: {} }, response, content);
      }
      response.writeHead(200, { "content-length": content.length }).write(
        content.subarray(0, 100_000),
        () => request.socket.end(),
      );
    });
    expect((await annex(repo, "addurl", "--file=f", server.url)).stderr).toContain("broke off");
    expect(readdirSync(repo.folder)).toEqual([".git"]);
    isBroken = false;
    expect(await annex(repo, "addurl", "--file=f", server.url)).toMatchObject({ code: 0 });
    expect(readFileSync(repo.path("f")).equals(content)).toBe(true);
    expect(server.requests.filter(({ range }) => range)).toHaveLength(1);
  },
);

test("a download that was killed is resumed where it stopped", async () => {
  const content = noise(300_000);
  const { server, repo } = await setUp((request, response) => {
    if (request.method === "HEAD" || request.headers.range) return sendRange(request, response, content);
    response.writeHead(200, { "content-length": content.length }).write(content.subarray(0, 100_000));
  });
  const { child, finished } = start([...OURS, "addurl", "--file=f", server.url], repo.options);
  await waitFor(() => expandGlob(".git/annex/tmp/*", repo.folder).some((path) => statSync(path).size === 100_000));
  child.kill("SIGKILL");
  await finished;
  await annex(repo, "addurl", "--file=f", server.url);
  expect([readFileSync(repo.path("f")).equals(content), server.requests.at(-1).range]).toEqual([true, "bytes=100000-"]);
});

test("a URL whose content has changed is no copy", async () => {
  let content = "hello";
  const { server, repo } = await setUp((request, response) => sendRange(request, response, content));
  await annex(repo, "addurl", "--file=f", server.url);
  content = "jello";
  expect((await annex(repo, "drop")).stderr).toContain("web: its copy is corrupt");
  repo.annex("drop", "--force");
  expect((await annex(repo, "get")).stderr).toContain("does not match its key");
});

test("addurl honours the settings of add, and overwrites nothing", async () => {
  const { server, repo } = await setUp((request, response) => {
    if (request.url === "/missing") return response.writeHead(404).end();
    response.setHeader("content-disposition", 'attachment; filename="../../up.txt"');
    sendRange(request, response, request.url);
  });
  repo.write({ mine: "mine", ".gitignore": "*.tmp" });
  const complaint = async (...words) => (await annex(repo, "addurl", ...words)).stderr;
  expect(await complaint("--file=mine", server.url)).toContain("exists and is not annexed");
  expect(await complaint("--file=x.tmp", server.url)).toContain("git ignores x.tmp");
  expect(await complaint("--file=.git/hooks/x", server.url)).toContain("not a place in the work tree");
  expect(await complaint("--preserve-filename", server.url)).toContain("unsafe name");
  expect(await complaint(`${server.url}/missing`)).toContain("nothing at this URL");
  await annex(repo, "addurl", "-c", "annex.addunlocked=true", `${server.url}/u`);
  await annex(repo, "addurl", "-c", "annex.largefiles=largerthan=1kb", "--pathdepth=-2", `${server.url}/a/b/small`);
  expect([repo.find("--unlocked"), repo.git("show", ":b/small")]).toEqual([["_._.._up.txt"], "/a/b/small"]);
  expect([textOf(repo, "_._.._up.txt"), repo.git("diff", "--name-only")]).toEqual(["/u", ""]);
});
