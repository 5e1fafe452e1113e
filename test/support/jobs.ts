import { readFileSync } from "node:fs";
import { join } from "@std/path";
import { formatRecord } from "../../core/jobs/log/records.ts";
import { formatTimestamp } from "../../core/text/time.ts";

/** A configuration with these arms between its markers. */
export function configuration(arms, header = "") {
  return `${header}\n# v------ JOBS FOLLOW ------v #\n${arms}\n# ^------- JOBS END --------^ #\n`;
}

let sessions = 0;

/** The lines that a run leaves in the log. Without `milliseconds` it was skipped, or is `running` and has no end. */
export function loggedRun({ job, start, milliseconds = null, result = "ok", exitCode = 0, output = [] }) {
  const session = (0xa000000000 + ++sessions).toString(16);
  const line = (time, { level, text }) => `${formatTimestamp(time)} [${session}] jobstart-${level}: ${text}\n`;
  const run = { job, start, milliseconds, result, exitCode, runner: `${process.pid}.1.an-earlier-boot` };
  if (milliseconds === null) return line(start, formatRecord(run));
  return line(start, formatRecord({ ...run, result: "running" })) +
    output.map((text) => line(start, { level: "OUT", text: `${job}| ${text}` })).join("") +
    line(start + milliseconds, formatRecord(run));
}

/** The current log of a home. */
export function readLog(home) {
  return readFileSync(join(home, "var/log/jobstart.log"), "utf8");
}
