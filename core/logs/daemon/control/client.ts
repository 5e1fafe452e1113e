import { dirname } from "@std/path";
import { UserError } from "../../../cli/errors.ts";
import { warn } from "../../../cli/output.ts";
import { sleep } from "../../../platform/sleep.ts";
import { ensureDir } from "../../../store/files.ts";
import { lockHolder, tryLock } from "../../../store/lock.ts";
import type { Layout } from "../config/layout.ts";
import { PRIVATE_FOLDER } from "../state/private_files.ts";
import { Store } from "../state/store.ts";
import { changeState } from "./operations.ts";
import { type Answer, post, type Posted, type Request } from "./requests.ts";

const PATIENCE_MS = 120_000;

/** Creates the folder of the state, for its owner alone. */
export function prepareState(layout: Layout): void {
  ensureDir(dirname(layout.state));
  ensureDir(layout.requests, PRIVATE_FOLDER);
}

/** Has a request met: by the process that holds the state, or by `alone`, which runs with the state's lock. */
export async function ask(
  layout: Layout,
  request: Request,
  alone: () => Promise<Answer> = () => changeAlone(layout, request),
): Promise<Answer> {
  prepareState(layout);
  let posted: Posted | undefined;
  try {
    for (const deadline = performance.now() + PATIENCE_MS; performance.now() < deadline; await sleep(20)) {
      const lock = posted?.answer() || lockHolder(layout.stateLock) ? undefined : tryLock(layout.stateLock);
      try {
        const answer = posted?.answer();
        if (answer?.error) throw new UserError(answer.error);
        if (answer) return answer;
        if (lock) {
          posted?.withdraw();
          return await alone();
        }
      } finally {
        lock?.release();
      }
      posted ??= post(layout.requests, request);
    }
    throw new UserError(`process ${lockHolder(layout.stateLock)?.pid} holds ${layout.state} and does not answer`);
  } finally {
    posted?.withdraw();
  }
}

async function changeAlone(layout: Layout, request: Request): Promise<Answer> {
  if (request.kind === "reset") await Store.erase(layout);
  const store = await Store.open(layout, warn);
  try {
    changeState(store, request);
    store.checkpoint();
  } finally {
    store.state.close();
  }
  return {};
}
