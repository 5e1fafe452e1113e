import fc from "fast-check";
import { expect, test } from "vitest";
import { parseHosts } from "../../../core/jobs/hub/distribute.ts";
import { isHere, remoteLine } from "../../../core/jobs/hub/hub.ts";
import { run } from "../../support/program.ts";

test.each([
  ["web1.example.org", true],
  ["root@WEB1", true],
  ["localhost", true],
  ["backup@web1", false],
  ["backup@localhost", false],
  ["web10", false],
  ["web1.example.net", false],
])("to root on web1.example.org, %s being here is %s", (destination, expected) => {
  expect(isHere(destination, "root", "web1.example.org")).toBe(expected);
});

test("the remote line passes any words on, to the first program that exists", () => {
  const word = fc.oneof(fc.string(), fc.constantFrom("", "a b", "'", '"', "$HOME", "&&", "\n", "*", "é"));
  fc.assert(
    fc.property(fc.array(word, { minLength: 1 }), (words) => {
      const { stdout } = run(["sh", "-c", remoteLine([["/no/such/program"], ["printf", "<%s>"]], words)]);
      expect(stdout).toBe(words.map((each) => `<${each}>`).join(""));
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("the remote line says so when no program exists", () => {
  expect(run(["sh", "-c", remoteLine([["/no/such/program"]], [])]))
    .toEqual({ code: 127, stdout: "", stderr: "found none of /no/such/program on the remote host\n" });
});

test("a host list is trimmed, and holds only hosts", () => {
  expect(parseHosts(" a, ops@b,,a ")).toEqual(["a", "ops@b"]);
  expect(() => parseHosts("a,-v")).toThrow("'-v' is no HOST");
  expect(() => parseHosts(",")).toThrow("JOBSTART_HOSTS");
});
