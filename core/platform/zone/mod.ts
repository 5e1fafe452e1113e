import { forThisSystem } from "../select.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** How many seconds the local clock is ahead of UTC at a time, given in milliseconds since 1970. */
export type UtcOffset = (time: number) => number;

/** The offset of this system's time zone. */
export const utcOffset: UtcOffset = forThisSystem({ posix, windows });
