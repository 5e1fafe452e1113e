import type { UtcOffset } from "./mod.ts";
import { runtimeOffset } from "./runtime.ts";

export const windows: UtcOffset = runtimeOffset;
