import { describeError, isExpected } from "../cli/errors.ts";
import { info, reportError, warn } from "../cli/output.ts";
import { type Conflict, conflictName, REMOVED } from "./record/merge.ts";
import { CONFLICTS } from "./record/record.ts";

/** Tells the user what happens in a batch, and remembers what must not be missed when there is no terminal. */
export class Messages {
  readonly important: string[] = [];
  hasFailed = false;

  inform(text: string): void {
    info(text);
  }

  /** A warning that is not worth a dialog. */
  remark(text: string): void {
    warn(text);
  }

  warn(text: string): void {
    this.important.push(text);
    warn(text);
  }

  /** An error after which the batch goes on. */
  fail(text: string): void {
    this.important.push(text);
    this.hasFailed = true;
    reportError(text);
  }

  /** Runs one item of a batch. A failure that is no defect of opsbox is reported, and gives undefined. */
  async attempt<T>(action: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await action();
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.fail(describeError(error));
    }
  }

  showConflicts(file: string, conflicts: readonly Conflict[]): void {
    const quoted = (values: readonly string[]): string => values.length > 0 ? `'${values.join("; ")}'` : REMOVED;
    for (const conflict of conflicts) {
      this.warn(
        `${file}: conflict in ${conflictName(conflict)}: ${quoted(conflict.ours)} stays, ` +
          `and ${quoted(conflict.theirs)} is kept under [${CONFLICTS}]`,
      );
    }
  }
}
