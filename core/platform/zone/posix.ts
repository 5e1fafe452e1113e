// The runtime takes about as long to load its time zone data as to start. The system's file is read in no time.
import { readFileSync } from "node:fs";
import { ignoring } from "../errno.ts";
import { runtimeOffset } from "./runtime.ts";
import { parseZoneFile, type Zone } from "./zone_file.ts";

let zone: Zone | undefined;

function systemZone(): Zone | undefined {
  const name = process.env.TZ?.replace(/^:/, "");
  if (name !== undefined && !/^\w[\w/+-]*$/.test(name)) return undefined;
  const path = name === undefined ? "/etc/localtime" : `/usr/share/zoneinfo/${name}`;
  const bytes = ignoring(["ENOENT", "ENOTDIR", "EISDIR", "EACCES", "ELOOP", "ENAMETOOLONG"], () => readFileSync(path));
  return bytes && parseZoneFile(bytes);
}

export function posix(time: number): number {
  zone ??= systemZone() ?? (() => undefined);
  return zone(time) ?? runtimeOffset(time);
}
