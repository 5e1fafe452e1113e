import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { UserError } from "../../cli/errors.ts";

/** The content of a gzip stream. It is inflated on another thread while the caller scans. */
export async function* gunzipped(chunks: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const inflater = createGunzip({ chunkSize: 1 << 18 });
  Readable.from(chunks, { highWaterMark: 1 }).on("error", (error) => inflater.destroy(error)).pipe(inflater);
  try {
    yield* inflater;
  } catch (error) {
    const { code, message } = error as Error & { code?: string };
    throw code?.startsWith("Z_") ? new UserError(`damaged gzip data (${message})`) : error;
  }
}
