import { detectEncoding } from "../../text/decode.ts";

const CR = 0x0d;
const NEWLINE = 0x0a;

/** Turns the chunks of one stream into what the kernel reads. */
export type Transcoder = (chunk: Uint8Array) => Uint8Array;

/** What must be done to a stream that starts with `head`: bytes to skip, and a conversion unless it needs none. */
export function planTranscoding(head: Uint8Array): { skip: number; convert?: Transcoder } {
  const { encoding, markLength: skip } = detectEncoding(head);
  const toUtf8 = (): Transcoder | undefined => {
    if (encoding === "bytes") return undefined;
    const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
    return (chunk) => encoder.encode(decoder.decode(chunk, { stream: true }));
  };
  const sample = toUtf8()?.(head.subarray(skip)) ?? head;
  const convert = toUtf8();
  // A CR ends lines only in a stream without newlines. Elsewhere it is some progress bar's.
  const endsLinesWithCr = !sample.includes(NEWLINE) && sample.subarray(0, -1).includes(CR);
  if (!endsLinesWithCr) return { skip, convert };
  return { skip, convert: (chunk) => (convert?.(chunk) ?? chunk).map((byte) => byte === CR ? NEWLINE : byte) };
}
