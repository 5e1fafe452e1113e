import { sleep } from "../../core/platform/sleep.ts";

/** Waits until `probe` gives something truthy, and returns it. */
export async function waitFor(probe, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(20)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`timed out waiting for ${probe}`);
}
