import { Config } from "../../cli/config.ts";
import { UserError } from "../../cli/errors.ts";

/** How one job is run and judged. */
export interface JobSettings {
  /** 0 is no limit. */
  timeoutSeconds: number;
  allowsOverlap: boolean;
  /** How late a scheduled start may be before it counts as missed. */
  graceSeconds: number;
}

/** An assignment in the configuration, with its value as written. */
export interface WrittenSetting {
  line: number;
  key: string;
  value: string;
}

/** What holds where the configuration says nothing. */
export const DEFAULT_SETTINGS: JobSettings = { timeoutSeconds: 0, allowsOverlap: false, graceSeconds: 300 };

/** The settings that may stand in a job, and above the jobs as a default. */
export const JOB_KEYS = ["JOBSTART_TIMEOUT", "JOBSTART_OVERLAP", "JOBSTART_GRACE"];

/** The settings that may stand above the jobs. */
export const FILE_KEYS = ["JOBSTART_SYSTEM", "JOBRUN_SYSTEM", "JOBSTART_HOSTS", ...JOB_KEYS];

/** Settings are read without running the shell, so they are those of any `.cfg` file. */
export function toConfig(path: string, written: readonly WrittenSetting[]): Config {
  const config = new Config(path, "");
  for (const { line, key, value } of written) {
    config.settings.push({
      line,
      key: key.toUpperCase(),
      text: new Config(path, `${key}=${value}`).settings[0].text.trim(),
    });
  }
  return config;
}

/** The settings of a job, given those that it would otherwise have. */
export function jobSettings(config: Config, inherited: JobSettings): JobSettings {
  return {
    timeoutSeconds: config.seconds("JOBSTART_TIMEOUT") ?? inherited.timeoutSeconds,
    allowsOverlap: config.boolean("JOBSTART_OVERLAP") ?? inherited.allowsOverlap,
    graceSeconds: config.seconds("JOBSTART_GRACE") ?? inherited.graceSeconds,
  };
}

/** Whether text is a `[USER@]HOST` that ssh cannot take for anything else. */
export function isDestination(text: string): boolean {
  return /^(\w[\w.@\\-]*@)?[\w:][\w.:%-]*$/.test(text);
}

/** The `[USER@]HOST` on which the jobs of an instance run, if the configuration names one. */
export function hubSetting(config: Config, instanceName: string): string | undefined {
  const key = instanceName === "jobstart" && config.text("JOBSTART_SYSTEM") ? "JOBSTART_SYSTEM" : "JOBRUN_SYSTEM";
  const hub = config.text(key);
  if (hub === undefined || isDestination(hub)) return hub;
  const { line } = config.settings.findLast((setting) => setting.key === key)!;
  throw new UserError(`${config.path}:${line}: ${key} must be HOST or USER@HOST in plain text, not '${hub}'`);
}
