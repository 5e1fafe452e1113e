import { UserError } from "../../../cli/errors.ts";
import { host } from "../../../platform/host/mod.ts";
import { isExecutableFile } from "../../../platform/programs.ts";
import { formatTimestamp } from "../../../text/time.ts";
import type { ServerEnvironment } from "../config/environment.ts";
import { runProgram } from "./run_program.ts";
import { FinalFailure, type Transport } from "./transport.ts";

/** A program that is started once a line. It gets the line on stdin, and its exit status means nothing. */
export function externalTransport(
  path: string,
  configPath: string,
  home: string,
  server: ServerEnvironment,
): Transport {
  if (!isExecutableFile(path)) throw new UserError(`${path} is not an executable file`);
  return {
    capacity: 1,
    async send({ calls: [{ time, logfile, level, message }] }, signal) {
      const env = {
        ...process.env,
        INTERFACE_CFG: configPath,
        TIMESTAMP: formatTimestamp(time * 1000),
        LOGFILE: logfile,
        LEVEL: level,
        APPROOT: home,
        SERVER_ENVIRONMENT_NAME: server.name,
        SERVER_ENVIRONMENT_CUSTOMER: server.customer,
        SERVER_ENVIRONMENT_DESCRIPTION: server.description,
      };
      await runProgram(host.launch(path), `${message}\n`, signal, { env, cwd: home });
      if (!signal.aborted) return;
      // A program that hangs on one line would hang on it again, and hold up all others.
      throw new (signal.reason.name === "TimeoutError" ? FinalFailure : UserError)(signal.reason.message);
    },
  };
}
