import { resolve } from "@std/path";
import type { Command } from "../core/cli/command.ts";
import { UsageError } from "../core/cli/errors.ts";
import { findHome } from "../core/cli/home.ts";
import { perform } from "../core/logs/daemon/actions.ts";
import { SERVICE_MANAGERS, type ServiceManager } from "../core/platform/service/mod.ts";

const ACTIONS = [
  ...["start", "stop", "status", "run", "once", "defined", "monitored", "collect", "nocollect", "ifstart"],
  ...["noifstart", "refresh", "reset", "report", "metrics", "init", "service"],
];

export const command: Command = {
  name: "lgcheckd",
  summary: "follow logs, classify each line once, alert and report",
  synopsis: [
    "-a (init | service [--for MANAGER])",
    "-a (start | stop | status | run | once)",
    "-a (defined | monitored) [--json]",
    "-a ([no]collect | [no]ifstart | refresh | reset)",
    "-a (report | metrics)",
  ],
  description: [
    "Follows the files, globs and journals of etc/lgcheckd.cfg through rotations and restarts. Each line gets the " +
    "level of the first pattern that matches it, is counted, is collected for the report, and may start interfaces.",
    "init writes a first configuration, and service prints what this system needs to keep the daemon running. " +
    "start runs it in the background, run in the foreground, and once only until all that is new has been read.",
    "defined lists the logfile lines and checks them; monitored lists the logs with their counts; metrics prints " +
    "those for Prometheus. nocollect stops keeping lines, and noifstart stops starting interfaces; both go on " +
    "counting. refresh reads the logfile lines and patterns again. reset forgets everything.",
    "report ends the collection run, writes its page and prints the path.",
  ],
  options: [
    { short: "a", long: "action", value: "ACTION", choices: ACTIONS, help: "what to do" },
    { long: "json", help: "print status, defined or monitored as JSON" },
    { long: "home", value: "FOLDER", help: "where etc/, lib/ and var/ start" },
    {
      long: "for",
      value: "MANAGER",
      choices: SERVICE_MANAGERS,
      help: "what service writes for, if not for this system",
    },
    { long: "detached", help: "tell start when the daemon is under way", hidden: true },
  ],
  exits: { usage: 4, version: 5, failure: 2 },
  exitCodes: {
    0: "success",
    1: "neither etc/lgcheckd.cfg nor etc/logcheckd.cfg exists",
    2: "the configuration has errors, or a file cannot be read or written",
    4: "usage was shown",
    5: "the version was shown",
    14: "the daemon is running",
    15: "the daemon is not running",
    18: "the daemon is shutting down",
  },
  files: {
    "etc/lgcheckd.cfg": "the configuration; without it, etc/logcheckd.cfg",
    "etc/server_environment.cfg": "what interfaces are told of this host",
    "lib/logcheckd/interface/": "programs that are started for matched lines",
    "var/logcheckd/iconfig/": "the configuration of each interface",
    "var/logcheckd/pattern/": "pattern files, as NAME or NAME.OSID",
    "var/logcheckd/report/": "the reports",
    "var/logcheckd/state/": "state.db with its journal and segments",
    "var/log/lgcheckd.log": "the daemon's own log",
  },
  environment: { OPSBOX_HOME: "where etc/, lib/ and var/ start" },
  examples: {
    "lgcheckd -a init && lgcheckd -a start": "monitor the logs of this host",
    "lgcheckd -a service >/etc/systemd/system/lgcheckd.service": "let systemd run it",
    'lgcheckd -a once && lynx "$(lgcheckd -a report)"': "see what is new, without a daemon",
  },

  run(args) {
    const action = args.value("action");
    if (args.operands.length > 0) {
      const [word] = args.operands;
      throw new UsageError(`unexpected '${word}'${ACTIONS.includes(word) ? `; did you mean '-a ${word}'?` : ""}`);
    }
    if (action === undefined) throw new UsageError(`name an action with -a: ${ACTIONS.join(", ")}`);
    return perform(action, resolve(args.value("home") ?? findHome("lgcheckd", "logcheckd")), {
      asJson: args.has("json"),
      isDetached: args.has("detached"),
      manager: args.value("for") as ServiceManager | undefined,
    });
  },
};
