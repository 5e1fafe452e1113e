import { accessSync, constants, existsSync } from "node:fs";
import { dirname } from "@std/path";
import { UserError } from "../../../cli/errors.ts";
import { ignoring } from "../../../platform/errno.ts";
import { host } from "../../../platform/host/mod.ts";
import { findProgram, PROGRAMS } from "../../../platform/programs.ts";
import { writeFileAtomic } from "../../../store/atomic_write.ts";
import { ensureDir, expandGlob } from "../../../store/files.ts";
import type { Layout } from "./layout.ts";
import template from "./starter.cfg" with { type: "text" };

/** Writes a first configuration for the logs of this host, and returns how many of them it monitors. */
export function writeStarterConfig(layout: Layout): number {
  const present = [layout.config, layout.legacyConfig].find((path) => existsSync(path));
  if (present) throw new UserError(`${present} exists already; edit it, or move it away first`);
  const found = host.usualLogs().flatMap((log) => {
    const paths = expandGlob(log.path);
    return paths.length > 0 ? { ...log, isReadable: paths.some(isReadable) } : [];
  });
  const lines = found.map(({ path, pattern, description, isReadable }) =>
    `${isReadable ? "" : "# Not readable for this user:\n#"}${path};${pattern};;;;${description};`
  );
  if (host.hasJournal() && findProgram(PROGRAMS.journalctl.name)) {
    const isCopied = found.some(({ isSystemLog, isReadable }) => isSystemLog && isReadable);
    lines.push(
      `${isCopied ? "# The system log above has the same lines:\n#" : ""}journal:;default;;;;systemd journal;`,
    );
  }
  const own = [
    "# With ALERT_MAIL_TO set, the LEVELS HIGH and the INTERFACES lgcheckd here would mail the daemon's own errors.",
    "var/log/lgcheckd.log;lgcheckd;;;;lgcheckd itself;",
  ];
  ensureDir(dirname(layout.config));
  writeFileAtomic(layout.config, `${template}${[...lines, ...own].join("\n")}\n`);
  return lines.filter((line) => !line.startsWith("#")).length;
}

function isReadable(path: string): boolean {
  return ignoring(["EACCES", "EPERM", "ENOENT"], () => accessSync(path, constants.R_OK) ?? true) ?? false;
}
