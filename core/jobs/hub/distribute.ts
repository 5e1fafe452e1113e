import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname } from "@std/path";
import { UsageError, UserError } from "../../cli/errors.ts";
import type { Listing } from "../../cli/listing.ts";
import { unlessMissing } from "../../platform/errno.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import { ensureDir } from "../../store/files.ts";
import { isDestination } from "../config/settings.ts";
import { saveVersion } from "../config/versions.ts";
import type { Instance } from "../instance.ts";
import { sshCommand } from "./hub.ts";

/** The subcommand by which a host takes what `distribute` sends. */
export const RECEIVE = "receive-configuration";

/** How the copy to one host went. */
export interface Delivery {
  host: string;
  result: "ok" | "failed";
  detail: string;
}

/** What travels. Being JSON, it cannot be read at all when the connection breaks halfway. */
interface Parcel {
  version: number;
  files: Partial<Record<(typeof FILES)[number], { mode: number; base64: string }>>;
}

const PARCEL_VERSION = 1;
/** The library goes first, so that new jobs never meet old functions. */
const FILES = ["library", "config"] as const;
const HOSTS_AT_ONCE = 8;

/** The hosts of a list such as `web1,admin@web2`, each once. */
export function parseHosts(list: string): string[] {
  const hosts = [...new Set(list.split(/[\s,]+/).filter(Boolean))];
  if (hosts.length === 0) throw new UsageError("distribute needs HOST,HOST or the setting JOBSTART_HOSTS");
  const wrong = hosts.find((host) => !isDestination(host));
  if (wrong) throw new UsageError(`'${wrong}' is no HOST or USER@HOST`);
  return hosts;
}

/** Copies the configuration and the library to the same instance on each host. */
export async function distribute(instance: Instance, hosts: readonly string[]): Promise<Listing<Delivery>> {
  const parcel: Parcel = { version: PARCEL_VERSION, files: {} };
  for (const file of FILES) {
    const facts = unlessMissing(() => statSync(instance[file]));
    if (facts) parcel.files[file] = { mode: facts.mode & 0o755, base64: readFileSync(instance[file], "base64") };
  }
  const rows: Delivery[] = [];
  const waiting = hosts.entries();
  await Promise.all(Array.from({ length: HOSTS_AT_ONCE }, async () => {
    for (const [at, host] of waiting) rows[at] = await deliver(instance, host, JSON.stringify(parcel));
  }));
  return {
    rows,
    columns: { HOST: (row) => row.host, RESULT: (row) => row.result, DETAIL: (row) => row.detail },
    json: (row) => row,
  };
}

/** Installs what `distribute` sent, keeping a version of each file that it replaces. Returns what it did. */
export function receive(instance: Instance, sent: string): string {
  const { files } = parseParcel(sent);
  const updated = FILES.filter((file) => files[file] && install(instance, instance[file], files[file]));
  return updated.length > 0 ? `updated ${updated.map((file) => instance[file]).join(", ")}` : "unchanged";
}

function deliver(instance: Instance, host: string, parcel: string): Promise<Delivery> {
  const options = ["-T", "-o", "BatchMode=yes", "-o", "ServerAliveInterval=15"];
  const [program, ...args] = sshCommand(instance.name, host, [RECEIVE], options);
  const child = spawn(program, args, { windowsHide: true });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => output.stdout += text);
  child.stderr.on("data", (text) => output.stderr += text);
  // A host that is not reached reads nothing; ssh's exit code and message tell why.
  child.stdin.on("error", () => {}).end(parcel);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => {
      const detail = output[code === 0 ? "stdout" : "stderr"].trim().split("\n").at(-1) || `exit code ${code}`;
      resolve({ host, result: code === 0 ? "ok" : "failed", detail });
    });
  });
}

function parseParcel(sent: string): Parcel {
  let parcel: Parcel | null;
  try {
    parcel = JSON.parse(sent);
  } catch {
    throw new UserError("the configuration arrived incomplete; nothing was changed");
  }
  if (parcel?.version === PARCEL_VERSION && parcel.files?.config) return parcel;
  throw new UserError("the configuration was sent in an unknown format; upgrade opsbox on this host");
}

function install(instance: Instance, path: string, { mode, base64 }: { mode: number; base64: string }): boolean {
  const content = Buffer.from(base64, "base64");
  const existing = unlessMissing(() => realpathSync(path));
  if (existing && content.equals(readFileSync(existing))) return false;
  if (existing) saveVersion(instance, path);
  else ensureDir(dirname(path));
  writeFileAtomic(existing ?? path, content, { mode: existing ? statSync(existing).mode & 0o777 : mode });
  return true;
}
