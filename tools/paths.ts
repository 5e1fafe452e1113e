import { fromFileUrl, join } from "@std/path";

/** The checkout. */
export const ROOT: string = fromFileUrl(new URL("..", import.meta.url));

/** Where builds go. */
export const DIST: string = join(ROOT, "dist");
