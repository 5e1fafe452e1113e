import type { Host } from "./mod.ts";
import { posix } from "./posix.ts";

export const darwin: Host = {
  ...posix,
  usualLogs: () => [
    { path: "/var/log/system.log", pattern: "default", description: "System log", isSystemLog: true },
    { path: "/var/log/install.log", pattern: "generic", description: "Installations" },
    { path: "/var/log/apache2/error_log", pattern: "default", description: "Apache" },
  ],
  hasJournal: () => false,
};
