import { format as formatBytes } from "@std/fmt/bytes";
import { freeBytes } from "../../store/file_facts.ts";
import type { Setup } from "./config/settings.ts";
import type { Store } from "./state/store.ts";

/** Resuming takes a little more room than suspending, so that the two do not take turns. */
const RESUME_MARGIN = 1.05;

/** If collection must now be suspended or may be resumed: which, and the message for it. */
export function judgeSpace(
  { layout, settings }: Setup,
  store: Store,
): { suspends: boolean; message: string } | undefined {
  const isSuspended = store.state.value("suspended") === "yes";
  const free = freeBytes(layout.state);
  const { database, matches } = store.sizes();
  // The report needs room for a copy of the matches.
  const needed = settings.suspendTrigger > 0 ? settings.suspendTrigger * database + matches : 0;
  const suspends = free < needed * (isSuspended ? RESUME_MARGIN : 1);
  if (suspends === isSuspended) return undefined;
  const message = suspends
    ? `collection suspended: ${formatBytes(free)} free for ${layout.state}, and SUSPENDTRIGGER asks for ${
      formatBytes(needed)
    }`
    : `collection resumed: there is room again for ${layout.state}`;
  return { suspends, message };
}
