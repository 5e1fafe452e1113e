import { UserError } from "../cli/errors.ts";
import { readStdin } from "../cli/input.ts";
import { print, speakAs } from "../cli/output.ts";
import { decodeText } from "../text/decode.ts";
import { banner } from "./banner.ts";
import { isTag } from "./job.ts";
import { ownJobAt } from "./run/execute.ts";
import type { JobFolder } from "./spool/job_folder.ts";

const BODIES: Record<string, (text: string) => void> = {
  JOBBANNER: (text) => print(`\n${banner(text)}\n`),
  JOBTITLE: (text) => print(`### ${text}`),
  JOBSUBTITLE: (text) => print(`=== ${text}`),
  JOBSUBSUBTITLE: (text) => print(`--- ${text}`),
  JOBTAG(tag) {
    if (!isTag(tag)) throw new UserError(`'${tag}' is no tag; use up to 200 of a-z, A-Z, 0-9 and / = - _ . ,`);
    thisJob().set("tag", tag);
  },
  JOBCOMPLETED(command) {
    const folder = thisJob();
    const criterion = command || decodeText(readStdin());
    if (criterion.trim() === "") throw new UserError("give the command as an argument or on stdin");
    folder.keep("compl", `${criterion.trimEnd()}\n`);
  },
};

/** Carries out one of the functions that jobs call. */
export function callFunction(name: string, words: readonly string[]): number {
  if (!Object.hasOwn(BODIES, name)) throw new UserError(`there is no function '${name}'`);
  speakAs(name);
  BODIES[name](words.join(" "));
  return 0;
}

function thisJob(): JobFolder {
  if (!process.env.OPSBOX_JOB) throw new UserError("this works only inside a job");
  return ownJobAt(process.env.OPSBOX_JOB);
}
