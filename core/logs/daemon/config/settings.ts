import { existsSync } from "node:fs";
import { join, resolve } from "@std/path";
import { Config } from "../../../cli/config.ts";
import { UserError } from "../../../cli/errors.ts";
import { readTextFile } from "../../../text/decode.ts";
import { EXIT } from "../exit_codes.ts";
import type { Layout } from "./layout.ts";

/** The general options. They are read once, when a command or the daemon starts. */
export interface Settings {
  collects: boolean;
  cleansAfterReport: boolean;
  suspendTrigger: number;
  alertMailTo?: string;
  log: string;
  lockFolder: string;
  reportFolder: string;
  reportStyle?: string;
  startsAtEnd: boolean;
  partialLineSeconds: number;
  interfaceSeconds: number;
  refreshSeconds: number;
}

/** What every action starts from. */
export interface Setup {
  layout: Layout;
  settings: Settings;
}

const KEYS = [
  ...["COLLECT", "CLEAN_COLLECT", "SUSPENDTRIGGER", "ALERT_MAIL_TO", "LOG", "LOCKDIR", "REPORT_STYLE", "REPORTDIR"],
  ...["FIRST_READ", "PARTIAL_LINE_DELAY", "INTERFACE_TIMEOUT", "REFRESH_INTERVAL"],
];

/** Reads `lgcheckd.cfg`, else `logcheckd.cfg`. */
export function openConfig(layout: Layout): Config {
  const path = [layout.config, layout.legacyConfig].find((each) => existsSync(each));
  if (path) return new Config(path, readTextFile(path));
  const message = `neither ${layout.config} nor ${layout.legacyConfig} exists; 'lgcheckd -a init' writes one`;
  throw new UserError(message, EXIT.noConfig);
}

/** A message for each key that means nothing. The legacy daemon had many more, so its file gets none. */
export function unknownSettings(config: Config, layout: Layout): string[] {
  return config.path === layout.legacyConfig ? [] : config.unknownKeys(KEYS);
}

/** The general options, and an error for each that is wrong and so has its default. Paths start at the home. */
export function readSettings(config: Config, home: string): { settings: Settings; errors: string[] } {
  const errors: string[] = [];
  const valid = <T>(read: () => T): T | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      errors.push(error.message);
    }
  };
  const path = (key: string, standard: string): string => resolve(home, config.text(key) ?? standard);
  const seconds = (key: string): number | undefined => valid(() => config.seconds(key));
  const log = path("LOG", "var/log");
  const settings = {
    collects: valid(() => config.boolean("COLLECT")) ?? true,
    cleansAfterReport: valid(() => config.boolean("CLEAN_COLLECT")) ?? true,
    suspendTrigger: valid(() => config.integer("SUSPENDTRIGGER")) ?? 20,
    alertMailTo: config.text("ALERT_MAIL_TO"),
    log: /\.(log|txt)$/i.test(log) ? log : join(log, "lgcheckd.log"),
    lockFolder: path("LOCKDIR", "var/lock"),
    reportFolder: path("REPORTDIR", "var/logcheckd/report"),
    reportStyle: config.text("REPORT_STYLE"),
    startsAtEnd: valid(() => config.choice("FIRST_READ", ["start", "end"])) === "end",
    partialLineSeconds: seconds("PARTIAL_LINE_DELAY") ?? 30,
    interfaceSeconds: seconds("INTERFACE_TIMEOUT") || 30,
    refreshSeconds: seconds("REFRESH_INTERVAL") || 300,
  };
  return { settings, errors };
}
