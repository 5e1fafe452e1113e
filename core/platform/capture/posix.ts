// The runtimes' own pipes are sockets, on which a script's `>/dev/stderr` fails. Named pipes are real ones, and they
// spare the time that the stream classes take to load.
import { spawnSync } from "node:child_process";
import { closeSync, constants, openSync, readSync, unlinkSync } from "node:fs";
import { join } from "@std/path";
import { ignoring } from "../errno.ts";
import { isExecutableFile } from "../programs.ts";
import type { Capture } from "./mod.ts";
import { streamCapture } from "./streams.ts";

const MKFIFO_PATHS = ["/usr/bin/mkfifo", "/bin/mkfifo"];
const PIPE_BYTES = 1 << 16;

export function posix(folder: string): Capture {
  const paths = ["stdout", "stderr"].map((name) => join(folder, name));
  const mkfifo = MKFIFO_PATHS.find(isExecutableFile);
  // Some file systems have no named pipes.
  if (!mkfifo || spawnSync(mkfifo, paths, { stdio: "ignore", env: {} }).status !== 0) return streamCapture();
  const readers = paths.map((path) => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
  const writers = paths.map((path) => openSync(path, constants.O_WRONLY));
  paths.forEach((path) => unlinkSync(path));
  const buffer = new Uint8Array(PIPE_BYTES);
  return {
    stdio: [...writers],
    attach: () => writers.splice(0).forEach((fd) => closeSync(fd)),
    read(channel) {
      const count = ignoring(["EAGAIN", "EINTR"], () => readSync(readers[channel], buffer, 0, PIPE_BYTES, null));
      return count === undefined ? undefined : buffer.slice(0, count);
    },
    close: () => [...readers, ...writers].forEach((fd) => closeSync(fd)),
  };
}
