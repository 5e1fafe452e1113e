import { formatTimestamp } from "../../../text/time.ts";
import { MATCHES } from "../state/segments.ts";
import type { Store } from "../state/store.ts";
import type { Request } from "./requests.ts";

/** So many templates are remembered, the most recently seen. */
const TEMPLATES_KEPT = 20_000;

/** Makes the change that a request asks of the state, if any. It is the same with and without a daemon. */
export function changeState(store: Store, request: Request): void {
  const { state } = store;
  if (request.kind === "switch") {
    store.commit({ state: [[request.key, request.isOn ? "enabled" : "disabled"]] });
  } else if (request.kind === "endRun" && request.run === state.activeRun) {
    const [{ run, begin }, now] = [state.runs().at(-1)!, formatTimestamp()];
    store.commit({ runs: [[run, begin, now], [run + 1, now, ""]], state: [["collect_run", String(run + 1)]] });
  } else if (request.kind === "reported" && request.run < state.activeRun) {
    const isReported = (stream: string): boolean =>
      stream.startsWith(MATCHES) && Number(stream.slice(MATCHES.length)) <= request.run;
    store.drop(state.segments().filter(({ stream }) => request.cleans && isReported(stream)).map(({ id }) => id), {
      state: [["reported_run", String(request.run)]],
      templates: request.templates.map((template) => [template, request.run]),
      keptTemplates: [[TEMPLATES_KEPT]],
    });
  }
}
