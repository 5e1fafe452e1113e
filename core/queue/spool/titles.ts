// The first command of each job, for its owner's listings. It is a private cache of the `cmd` files.
import { join } from "@std/path";
import { unlessRefused } from "../../cli/errors.ts";
import { writeFileAtomic } from "../../store/atomic_write.ts";
import type { UserFolder } from "./user_folder.ts";
import { PRIVATE, readOwned } from "./wary_files.ts";

const LONGEST = 60;
const LIMIT_BYTES = 256 << 20;

/** One short line that stands for a job's commands. */
export function titleOf(commands: string): string {
  const lines = commands.slice(0, 10_000).split("\n").map((line) => line.trim().replace(/\s+/g, " ")).filter(Boolean);
  const work = lines.filter((line) => !/^(#|JOB[A-Z]+\b|cd .* \|\| exit)/.test(line));
  const title = [...(work[0] ?? lines[0] ?? "") + (work.length > 1 ? " ..." : "")];
  return title.length > LONGEST ? `${title.slice(0, LONGEST - 3).join("")}...` : title.join("");
}

/** Remembers the title of a job. */
export function addTitle(user: UserFolder, id: number, title: string): void {
  user.append("titles", `${id} ${title}\n`, PRIVATE);
}

/** The titles of this user's jobs, by id. */
export function readTitles({ path, uid }: UserFolder): Map<number, string> {
  const titles = new Map<number, string>();
  for (const line of (unlessRefused(() => readOwned(join(path, "titles"), uid, LIMIT_BYTES)) ?? "").split("\n")) {
    if (line !== "") titles.set(parseInt(line), line.slice(line.indexOf(" ") + 1));
  }
  return titles;
}

/** Forgets the titles of some jobs. */
export function dropTitles(user: UserFolder, ids: ReadonlySet<number>): void {
  const kept = [...readTitles(user)].filter(([id]) => !ids.has(id)).map(([id, title]) => `${id} ${title}\n`);
  writeFileAtomic(join(user.path, "titles"), kept.join(""), { mode: PRIVATE, durable: false });
}
