import type { Command } from "../core/cli/command.ts";

/** Loads each command on demand, so that a run evaluates only the one that was called. */
export const LOADERS: Readonly<Record<string, () => Promise<{ command: Command }>>> = {
  // Logs
  lgcheck: () => import("./lgcheck.ts"),
  lgcpattern: () => import("./lgcpattern.ts"),
  // The log daemon
  lgcheckd: () => import("./lgcheckd.ts"),
  // Queue
  job: () => import("./job.ts"),
  joblog: () => import("./joblog.ts"),
  jobwatch: () => import("./jobwatch.ts"),
  csv: () => import("./csv.ts"),
  // Scheduled jobs
  jobstart: () => import("./jobstart.ts"),
  // Runbooks
  doc: () => import("./doc.ts"),
  vsdfml: () => import("./vsdfml.ts"),
  checkopt: () => import("./checkopt.ts"),
  outex: () => import("./outex.ts"),
  scripttitle: () => import("./scripttitle.ts"),
  // Catalog
  metadata: () => import("./metadata.ts"),
  bibliography: () => import("./bibliography.ts"),
  // Annex
  annex: () => import("./annex.ts"),
  // Annex over SSH
  "annex-shell": () => import("./annex_shell.ts"),
};
