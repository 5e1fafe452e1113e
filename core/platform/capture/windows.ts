import type { Capture } from "./mod.ts";
import { streamCapture } from "./streams.ts";

export const windows: (folder: string) => Capture = streamCapture;
