import type { Readable } from "node:stream";
import type { Capture } from "./mod.ts";

/** A capture through the runtime's own pipes. */
export function streamCapture(): Capture {
  let streams: (Readable | null)[] = [];
  return {
    stdio: ["pipe", "pipe"],
    attach(child) {
      streams = [child.stdout, child.stderr];
      // Without a listener, Node discards what is unread when the child exits.
      for (const stream of streams) stream?.on("readable", () => {}).on("error", () => {});
    },
    read(channel) {
      const stream = streams[channel];
      return stream?.read() ?? (!stream || stream.readableEnded || stream.destroyed ? new Uint8Array(0) : undefined);
    },
    close: () => streams.forEach((stream) => stream?.destroy()),
  };
}
