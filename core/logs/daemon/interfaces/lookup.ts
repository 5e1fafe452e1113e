import { existsSync } from "node:fs";
import { join } from "@std/path";
import { type Config, readConfig } from "../../../cli/config.ts";
import { describeError, isExpected, UserError } from "../../../cli/errors.ts";
import { didYouMean } from "../../../cli/suggest.ts";
import { host } from "../../../platform/host/mod.ts";
import { readEnvironment } from "../config/environment.ts";
import type { Setup } from "../config/settings.ts";
import { externalTransport } from "./external.ts";
import { MAIL_KEYS, mailTransport } from "./mail.ts";
import { SYSLOG_KEYS, syslogTransport } from "./syslog.ts";
import type { Transport } from "./transport.ts";
import { WEBHOOK_KEYS, webhookTransport } from "./webhook.ts";

/** The interface that mails the daemon's own troubles. */
export const OWN_INTERFACE = "lgcheckd";

const BUILT_IN: Record<string, { keys: readonly string[]; open(config: Config, setup: Setup): Transport }> = {
  mail: { keys: MAIL_KEYS, open: mailTransport },
  webhook: { keys: WEBHOOK_KEYS, open: webhookTransport },
  syslog: { keys: SYSLOG_KEYS, open: syslogTransport },
};

/** The program of this name in the home, else the built-in interface that the name or its `TYPE` stands for. */
export function openInterface(name: string, setup: Setup, warn: (message: string) => void): Transport {
  const { layout } = setup;
  const configPath = join(layout.interfaceConfigs, `${name}.cfg`);
  const program = host.programSuffixes.map((suffix) => join(layout.interfaces, name + suffix)).find(existsSync);
  if (program) return externalTransport(program, configPath, layout.home, readEnvironment(layout.environments, warn));

  const config = readConfig(configPath);
  const types = Object.keys(BUILT_IN);
  const type = config.choice("TYPE", types) ?? (name === OWN_INTERFACE ? "mail" : name.toLowerCase());
  if (!types.includes(type)) {
    throw new UserError(
      `${join(layout.interfaces, name)} does not exist, and ${configPath} sets no TYPE${didYouMean(name, types)}`,
    );
  }
  config.complaints(["TYPE", ...BUILT_IN[type].keys]).forEach(warn);
  return BUILT_IN[type].open(config, setup);
}

/** A message for each interface that `open` fails on. */
export function interfaceErrors(names: readonly string[], open: (name: string) => Transport): string[] {
  return names.flatMap((name) => {
    try {
      open(name);
      return [];
    } catch (error) {
      if (!isExpected(error)) throw error;
      return `interface ${name}: ${describeError(error)}`;
    }
  });
}
