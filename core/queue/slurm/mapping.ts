import type { Config } from "../../cli/config.ts";
import { UserError } from "../../cli/errors.ts";
import { isQueueName } from "../job.ts";

/** A queue whose jobs run on Slurm. */
export interface SlurmMapping {
  queue: string;
  partition: string;
  /** More arguments for sbatch. */
  options: string[];
}

/** Reads the lines `SLURM=QUEUE PARTITION [OPTION...]`. Quotes keep blanks in an option. */
export function parseMappings(config: Config): SlurmMapping[] {
  return config.settings.filter(({ key, text }) => key === "SLURM" && text.trim()).map(({ line, text }) => {
    const refuse = (cause: string): never => {
      throw new UserError(`${config.path}:${line}: ${cause}; write SLURM=QUEUE PARTITION [SBATCH-OPTION...]`);
    };
    const unquote = (quoted: string): string =>
      quoted.length > 1 ? quoted.slice(1, -1) : refuse("a quote is left open");
    const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g)!.map((word) => word.replace(/"[^"]*"|'[^']*'|["']/g, unquote));
    const [queue, partition, ...options] = words;
    if (!isQueueName(queue)) refuse(`'${queue}' is no queue name`);
    if (!partition || partition.startsWith("-")) refuse("the partition is missing");
    if (options.length > 0 && !options[0].startsWith("-")) refuse(`'${options[0]}' is no option of sbatch`);
    return { queue, partition, options };
  });
}

/** The last mapping of a queue, in any letter case. */
export function mappingOf(mappings: readonly SlurmMapping[], queue: string): SlurmMapping | undefined {
  return mappings.findLast((mapping) => mapping.queue.toLowerCase() === queue.toLowerCase());
}
