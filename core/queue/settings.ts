import { join, resolve } from "@std/path";
import { type Config, readConfig } from "../cli/config.ts";
import { findHome } from "../cli/home.ts";
import { ownership } from "../platform/ownership/mod.ts";
import { parseMappings, type SlurmMapping } from "./slurm/mapping.ts";

/** What `etc/job.cfg` says. */
export interface Settings {
  home: string;
  spool: string;
  /** The name of an ordinary user who is trusted to own the spool. */
  spoolOwner?: string;
  isColored: boolean;
  /** How long the jobs of a user whose runner has gone silent keep their place. */
  graceMs: number;
  slurm: SlurmMapping[];
}

const KEYS = ["SPOOLBASEDIR", "SPOOLOWNER", "COLORIZE", "RUNNERGRACE", "SLURM"];
const DEFAULT_GRACE_SECONDS = 30;
const LEAST_GRACE_SECONDS = 3;

/** The settings of a configuration. A relative path starts at the home. */
export function settingsOf(config: Config, home: string): Settings {
  return {
    home,
    spool: join(resolve(home, config.text("SPOOLBASEDIR") ?? ownership.spoolBase()), "job"),
    spoolOwner: config.text("SPOOLOWNER"),
    isColored: config.boolean("COLORIZE") ?? true,
    graceMs: Math.max(config.seconds("RUNNERGRACE") ?? DEFAULT_GRACE_SECONDS, LEAST_GRACE_SECONDS) * 1000,
    slurm: parseMappings(config),
  };
}

/** Reads the settings of this home. */
export function readSettings(): Settings {
  const home = findHome("job");
  return settingsOf(readConfig(join(home, "etc", "job.cfg"), KEYS), home);
}
