import { accessSync, constants, existsSync, statSync } from "node:fs";
import { delimiter, resolve, sep } from "node:path";
import { ignoring } from "./errno.ts";
import { forThisSystem } from "./select.ts";

/** The outside programs that opsbox can use, each with what needs it. All are optional. */
export const PROGRAMS = {
  git: { name: "git", neededBy: "annex" },
  ssh: { name: "ssh", neededBy: "annex remotes and the jobstart hub" },
  crontab: { name: "crontab", neededBy: "jobstart schedules" },
  journalctl: { name: "journalctl", neededBy: "the journal source of lgcheckd" },
  sendmail: { name: "sendmail", neededBy: "the mail interface of lgcheckd" },
  sbatch: { name: "sbatch", neededBy: "job queues on Slurm" },
  squeue: { name: "squeue", neededBy: "job queues on Slurm" },
  scontrol: { name: "scontrol", neededBy: "job queues on Slurm" },
  scancel: { name: "scancel", neededBy: "job queues on Slurm" },
} as const;

const lookup = forThisSystem({
  // cron's PATH lacks the folders where sendmail and locally installed programs live.
  posix: { suffixes: [""], extraFolders: ["/usr/local/bin", "/usr/bin", "/bin", "/usr/sbin", "/sbin"] },
  windows: { suffixes: [".exe", ".com", ".cmd", ".bat", ""], extraFolders: [] },
});

/** The absolute path of a program on the PATH. The current folder is searched only where the PATH names it. */
export function findProgram(name: string): string | undefined {
  for (const folder of (process.env.PATH ?? "").split(delimiter).concat(lookup.extraFolders)) {
    for (const suffix of lookup.suffixes) {
      const path = folder + sep + name + suffix;
      if (folder !== "" && existsSync(path) && isExecutableFile(path)) return resolve(path);
    }
  }
}

/** Whether this user may run the file at `path`. */
export function isExecutableFile(path: string): boolean {
  return ignoring(["ENOENT", "ENOTDIR", "EACCES", "ELOOP", "ENAMETOOLONG"], () => {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  }) ?? false;
}
