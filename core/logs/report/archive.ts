import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { AtomicFile } from "../../store/atomic_write.ts";
import { formatWallClock } from "../timestamp.ts";
import type { Occurrence } from "./findings.ts";

const MEMBER_CHARACTERS = 1 << 20;

/** Every match as a line of JSON, gzipped. The file is a series of gzip members, which `zcat` reads as one. */
export class Archive {
  private file?: AtomicFile;
  private pending = "";
  private lastTime = NaN;
  private lastTimeField = "";

  constructor(readonly path: string, private readonly mode: number) {}

  /** The start of the records of one file and level. */
  static prefix(file: string, level: string): string {
    return JSON.stringify({ file, level }).slice(0, -1);
  }

  add(prefix: string, { text, time, line }: Occurrence): void {
    if (time !== this.lastTime) this.lastTimeField = time === undefined ? "" : `,"time":"${formatWallClock(time)}"`;
    this.lastTime = time!;
    const lineField = line === undefined ? "" : `,"line":${line}`;
    this.pending += `${prefix}${lineField}${this.lastTimeField},"text":${JSON.stringify(text)}}\n`;
    if (this.pending.length >= MEMBER_CHARACTERS) this.flush();
  }

  commit(): void {
    this.flush();
    this.file!.commit();
  }

  discard(): void {
    this.file?.discard();
  }

  private flush(): void {
    this.file ??= new AtomicFile(this.path, { mode: this.mode });
    // The fastest level: the others take several times as long for a file a third smaller.
    this.file.write(gzipSync(Buffer.from(this.pending), { level: 1, chunkSize: MEMBER_CHARACTERS }));
    this.pending = "";
  }
}
