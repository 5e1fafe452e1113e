import { Buffer } from "node:buffer";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseZoneFile } from "../../../core/platform/zone/zone_file.ts";

/** A TZif file with changes given as `[seconds, type]`, the offset of each type, and the rule for later times. */
function zoneFile(changes, offsets, rule) {
  const header = (...counts) => {
    const bytes = Buffer.alloc(44).fill("TZif2", 0, 5);
    counts.forEach((count, at) => bytes.writeUInt32BE(count, 32 + at * 4));
    return bytes;
  };
  const data = Buffer.alloc(changes.length * 9 + offsets.length * 6);
  changes.forEach(([seconds, type], at) => {
    data.writeBigInt64BE(BigInt(seconds), at * 8);
    data[changes.length * 8 + at] = type;
  });
  offsets.forEach((offset, at) => data.writeInt32BE(offset, changes.length * 9 + at * 6));
  return Buffer.concat([header(), header(changes.length, offsets.length), data, Buffer.from(`\n${rule}\n`)]);
}

test("an offset holds from its change on, and the rule after the last", () => {
  const zone = parseZoneFile(zoneFile([[100, 1], [200, 2], [300, 1]], [60, 3600, -7200], "<+0545>-5:45"));
  expect([99_999, 100_000, 250_000, 300_000].map(zone)).toEqual([60, 3600, -7200, 20_700]);
});

test.each([
  ["Europe/Zurich", "CET-1CEST,M3.5.0,M10.5.0/3"],
  ["Europe/Dublin", "IST-1GMT0,M10.5.0,M3.5.0/1"],
  ["America/St_Johns", "NST3:30NDT,M3.2.0,M11.1.0"],
  ["Australia/Lord_Howe", "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0"],
  ["Asia/Jerusalem", "IST-2IDT,M3.4.4/26,M10.5.0"],
  ["UTC", "UTC0"],
])("the rule of %s gives the runtime's clock in every hour of a year", (timeZone, rule) => {
  const zone = parseZoneFile(zoneFile([], [0], rule));
  const clock = new Intl.DateTimeFormat("en-GB", { timeZone, timeStyle: "short" });
  const hours = Array.from({ length: 366 * 24 }, (_, hour) => Date.UTC(2024, 0, 1, hour));
  const ours = (time) => new Date(time + zone(time) * 1000).toISOString().slice(11, 16);
  expect(hours.filter((time) => ours(time) !== clock.format(time))).toEqual([]);
});

test("a rule of another form gives no offset", () => {
  for (const rule of ["EST5EDT,0/0,J365/25", "EST5EDT", "?"]) {
    expect(parseZoneFile(zoneFile([], [0], rule))(1e12)).toBeUndefined();
  }
});

test("a damaged file gives a number or nothing", () => {
  const file = zoneFile([[100, 1], [200, 0]], [0, 3600], "CET-1CEST,M3.5.0,M10.5.0/3");
  const place = fc.nat(file.length - 1);
  fc.assert(
    fc.property(place, fc.nat(255), place, (at, byte, cut) => {
      const zone = parseZoneFile(Buffer.from(file).fill(byte, at, at + 1).subarray(0, file.length - cut));
      for (const time of [0, 150_000, 1e12]) expect(zone?.(time) ?? 0).not.toBeNaN();
    }),
    { seed: 1, numRuns: 3000 },
  );
});
