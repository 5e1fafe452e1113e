import { gzipSync } from "node:zlib";
import { AtomicFile } from "../../store/atomic_write.ts";
import { formatWallClock } from "../timestamp.ts";
import type { Occurrence } from "./findings.ts";

const MEMBER_BYTES = 1 << 20;
const NEEDS_ESCAPES = /["\\\x00-\x1f]/;

/** Every match as a line of JSON, gzipped. The file is a series of gzip members, which `zcat` reads as one. */
export class Archive {
  private file?: AtomicFile;
  private member = new Uint8Array(MEMBER_BYTES);
  private filled = 0;

  constructor(readonly path: string, private readonly mode: number) {}

  /** The start of the records of one file and level. */
  static prefix(file: string, level: string): string {
    return JSON.stringify({ file, level }).slice(0, -1);
  }

  add(prefix: string, { text, time, line, found }: Occurrence): void {
    this.append(prefix);
    if (line !== undefined) this.append(',"line":').append(String(line));
    if (time !== undefined) this.append(',"time":"').append(formatWallClock(time)).append('"');
    if (found !== undefined) this.append(',"found":"').append(formatWallClock(found)).append('"');
    if (NEEDS_ESCAPES.test(text)) this.append(',"text":').append(JSON.stringify(text)).append("}\n");
    else this.append(',"text":"').append(text).append('"}\n');
  }

  commit(): void {
    this.writeMember();
    this.file!.commit();
  }

  discard(): void {
    this.file?.discard();
  }

  /** Copies ASCII by hand: joining and encoding the pieces makes so much garbage that it doubles the time. */
  private append(text: string): this {
    if (this.filled + text.length * 3 > this.member.length) this.makeRoom(text.length * 3);
    const { member, filled } = this;
    let all = 0;
    for (let at = 0; at < text.length; at++) all |= member[filled + at] = text.charCodeAt(at);
    this.filled += all < 0x80 ? text.length : new TextEncoder().encodeInto(text, member.subarray(filled)).written;
    return this;
  }

  private makeRoom(bytes: number): void {
    this.writeMember();
    if (bytes > this.member.length) this.member = new Uint8Array(bytes);
  }

  private writeMember(): void {
    this.file ??= new AtomicFile(this.path, { mode: this.mode });
    // The fastest level: the others take several times as long for a file a third smaller.
    this.file.write(gzipSync(this.member.subarray(0, this.filled), { level: 1, chunkSize: MEMBER_BYTES / 4 }));
    this.filled = 0;
  }
}
