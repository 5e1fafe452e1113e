import fc from "fast-check";
import { expect, test } from "vitest";
import { Packets } from "../../../../core/annex/filter/packets.ts";
import { Channel } from "../../../../core/annex/p2p/channel.ts";
import { parseAddress } from "../../../../core/annex/remotes/address.ts";
import { parseNotes } from "../../../../core/annex/remotes/workspace.ts";
import { variantPath } from "../../../../core/annex/sync/conflicts.ts";
import { fileNameOf } from "../../../../core/annex/web/file_name.ts";
import { UserError } from "../../../../core/cli/errors.ts";
import { shellLine, splitShellWords } from "../../../../core/text/shell.ts";

const SEEDED = { seed: 9, numRuns: 500 };
const madeOf = (...pieces) =>
  fc.array(fc.oneof(fc.constantFrom(...pieces), fc.string({ maxLength: 2 }))).map((all) => all.join(""));

/** The result, or undefined after an error that is meant for the user. */
async function orRefusal(action) {
  try {
    return await action();
  } catch (error) {
    expect(error).toBeInstanceOf(UserError);
  }
}

/** Hands out bytes a few at a time. */
function trickle(bytes, step) {
  let at = 0;
  return () => at < bytes.length ? bytes.subarray(at, at += step) : undefined;
}

test.each([
  ["me@host:dir", { kind: "ssh", host: "me@host", path: "/~/dir" }],
  ["ssh://[::1]:2222/srv/a%20b", { kind: "ssh", host: "::1", port: "2222", path: "/srv/a b" }],
  ["host:~me/x", { kind: "ssh", path: "/~me/x" }],
  ["file:///srv/a", { kind: "path", path: "/srv/a" }],
  ["./a:b", { kind: "path" }],
  ["C:\\annex", { kind: "path" }],
  ["https://example.org/a", { kind: "other", scheme: "https" }],
  ["gcrypt::host:a", { kind: "other", scheme: "gcrypt" }],
])("the address %s", (url, address) => expect(parseAddress(url)).toMatchObject(address));

test("no address gives ssh a host that could be an option or a command", () =>
  fc.assert(
    fc.asyncProperty(
      madeOf("ssh://", "file://", "-o", "@", ":", "/", "[", "]", "%2d", "%", "h", "$(", " "),
      async (url) => {
        const address = await orRefusal(() => parseAddress(url));
        if (address?.kind === "ssh") {
          expect(`${address.host} ${address.path}`).toMatch(/^[\w:][\w.:%@+-]* \//);
        }
      },
    ),
    SEEDED,
  ));

test("shell words survive quoting, and any line is split or refused", async () => {
  const text = madeOf("'", '"', "\\", " ", "\n", "$x");
  fc.assert(
    fc.property(fc.array(text), (words) => void expect(splitShellWords(shellLine(words))).toEqual(words)),
    SEEDED,
  );
  await fc.assert(fc.asyncProperty(text, async (line) => void await orRefusal(() => splitShellWords(line))), SEEDED);
  expect(splitShellWords(String.raw`a "b \"c\"" d\ e ''`)).toEqual(["a", 'b "c"', "d e", ""]);
});

test("P2P messages and data are the same however the stream is cut", () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array(), fc.integer({ min: 1, max: 20 }), async (data, step) => {
      const channel = new Channel(
        trickle(Buffer.concat([Buffer.from(`DATA ${data.length}\n`), data, Buffer.from("VALID\n")]), step),
      );
      const chunks = [];
      for await (const chunk of channel.bytes(Number((await channel.expect("DATA")).rest))) chunks.push(...chunk);
      expect([chunks, await channel.receive(), await channel.receive()]).toEqual([[...data], {
        verb: "VALID",
        rest: "",
      }, undefined]);
      await orRefusal(() => new Channel(trickle(data, step)).expect("DATA"));
    }),
    SEEDED,
  ));

test("an endless P2P line is cut off", async () => {
  await expect(new Channel(() => Buffer.alloc(1000, "x")).receive()).rejects.toThrow("too long");
});

test("git's packets carry any content, and anything else is refused", () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array(), fc.integer({ min: 1, max: 70_000 }), async (data, repeats) => {
      const reader = (bytes) => {
        const next = trickle(bytes, 5000);
        return new Packets((into) => next()?.copy(into) ?? 0);
      };
      const content = Buffer.alloc(data.length * repeats, data.length > 0 ? data : 0);
      const sent = [];
      new Packets(undefined, (bytes) => sent.push(Buffer.from(bytes))).sendContent([content]);
      expect(
        Buffer.concat(Array.from(reader(Buffer.concat(sent)).payloads(), (each) => Buffer.from(each))).equals(content),
      ).toBe(true);
      await orRefusal(() => reader(Buffer.from(data)).lines());
    }),
    { ...SEEDED, numRuns: 100 },
  ));

test("notes that are cut short anywhere give only whole lines, and a later format gives none", () => {
  const text = "opsbox locations 1\n1 u WORM--a b\n0 v MD5--c\n";
  const all = [{ key: "WORM--a b", uuid: "u", isPresent: true }, { key: "MD5--c", uuid: "v", isPresent: false }];
  for (let end = 0; end <= text.length; end++) {
    expect(parseNotes(text.slice(0, end))).toEqual(
      all.slice(0, Math.max(0, text.slice(0, end).split("\n").length - 2)),
    );
  }
  expect(parseNotes(text.replace("locations 1", "locations 2"))).toBeUndefined();
});

test("names from URLs and servers are plain, visible and short enough", () => {
  const text = madeOf("..", "/", "-", "%2e", ".git", "\x1b", "ü".repeat(200), "\\");
  const naming = fc.record({ pathDepth: fc.integer({ min: -9, max: 9 }), suggested: text.filter(Boolean) }, {
    requiredKeys: [],
  });
  fc.assert(
    fc.property(text, naming, (path, options) => {
      for (const part of fileNameOf(new URL(`http://example.org/${path}`), options).split("/")) {
        expect(part).toMatch(/^[\p{L}\d_][\p{L}\d_.-]*$/u);
        expect(Buffer.byteLength(part)).toBeLessThanOrEqual(255);
      }
    }),
    SEEDED,
  );
});

test("a variant stays in its folder, and within the length limit", () => {
  expect(variantPath("d.x/a.variant-1234.txt", "WORM--../b")).toBe("d.x/a.variant-1234.variant-WORM--..%b.txt");
  expect(Buffer.byteLength(variantPath(`${"ü".repeat(125)}.txt`, "WORM--b"))).toBeLessThanOrEqual(255);
});
