import type { Command } from "../../cli/command.ts";
import { UserError } from "../../cli/errors.ts";
import { type Setup, soundDefinitions } from "../config/configuration.ts";
import { findJob } from "../config/definitions.ts";
import { readSwitches } from "../config/switches.ts";
import { EXIT } from "../exit_codes.ts";
import { History } from "../history/history.ts";
import { syntaxProblem } from "../run/syntax_check.ts";
import { buildRoster, type RosterJob } from "../schedule/roster.ts";
import { readSchedule } from "../schedule/schedule.ts";
import { examineJob, type Finding, undefinedInSchedule } from "./findings.ts";

/** All that is known of an instance's jobs at one moment. */
export interface Overview {
  name: string;
  now: number;
  jobs: RosterJob[];
  history: History;
  findings: Finding[];
}

/** Joins the configuration, the crontabs and the logs. A configuration that could run no job is an error. */
export async function readOverview(setup: Setup, command: Command): Promise<Overview> {
  const definitions = soundDefinitions(setup);
  const problem = syntaxProblem(setup.instance, definitions);
  if (problem) throw new UserError(problem, EXIT.syntax);
  const schedule = readSchedule(setup.instance, command);
  const history = await History.open(setup.instance);
  const now = Date.now();
  const jobs = buildRoster(definitions, schedule, readSwitches(setup.instance), history.jobs());
  const findings = [
    ...jobs.flatMap((job) => examineJob(job, history, now)),
    ...schedule.filter(({ job }) => !findJob(definitions, job)).map(undefinedInSchedule),
  ];
  return { name: setup.instance.name, now, jobs, history, findings };
}
