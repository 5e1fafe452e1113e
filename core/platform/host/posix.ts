import { readdirSync, readFileSync } from "node:fs";
import { type } from "node:os";
import { ignoring } from "../errno.ts";
import type { Host } from "./mod.ts";

const OUT_OF_REACH = ["ENOENT", "ENOTDIR", "EACCES", "EISDIR"];

export const posix: Host = {
  osid: () =>
    ignoring(OUT_OF_REACH, () => readFileSync("/etc/sfi/OSID", "utf8").trim().split(/\s/)[0]) || `${type()}-64`,

  usualLogs: () => [
    { path: "/var/log/syslog", pattern: "default", description: "System log", isSystemLog: true },
    { path: "/var/log/messages", pattern: "default", description: "System log", isSystemLog: true },
    { path: "/var/log/auth.log", pattern: "default", description: "Logins and sudo" },
    { path: "/var/log/secure", pattern: "default", description: "Logins and sudo" },
    { path: "/var/log/sulog", pattern: "su", description: "User switches" },
    { path: "/var/log/cron", pattern: "default", description: "Scheduled jobs" },
    { path: "/var/log/maillog", pattern: "default", description: "Mail" },
    { path: "/var/log/nginx/*error.log", pattern: "default", description: "nginx" },
    { path: "/var/log/apache2/*error.log", pattern: "default", description: "Apache" },
    { path: "/var/log/httpd/*error_log", pattern: "default", description: "Apache" },
    { path: "/var/log/postgresql/*.log", pattern: "generic", description: "PostgreSQL" },
    { path: "/var/log/mysql/error.log", pattern: "generic", description: "MySQL" },
    { path: "/var/log/fail2ban.log", pattern: "generic", description: "fail2ban" },
    { path: "/var/log/unattended-upgrades/unattended-upgrades.log", pattern: "generic", description: "Upgrades" },
  ],

  hasJournal: () =>
    ["/var/log/journal", "/run/log/journal"].some((folder) =>
      ignoring(OUT_OF_REACH, () => readdirSync(folder))?.length
    ),

  programSuffixes: [""],
  launch: (program, args = []) => ({ program, args, options: {} }),
};
