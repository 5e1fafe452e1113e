// deno-std republishes @std without types, so the parts in use are declared here.

declare module "@std/cli/parse-args" {
  export function parseArgs<Flag extends string = never, Text extends string = never>(
    args: string[],
    options: { boolean?: Flag[]; string?: Text[] },
  ): { _: (string | number)[] } & Record<Flag, boolean> & Partial<Record<Text, string>>;
}

declare module "@std/csv" {
  export function parse(
    text: string,
    options?: { separator?: string; lazyQuotes?: boolean; trimLeadingSpace?: boolean },
  ): string[][];
  export function stringify(
    rows: readonly (readonly unknown[])[],
    options?: { separator?: string; bom?: boolean },
  ): string;
}

declare module "@std/fmt/bytes" {
  export function format(bytes: number, options?: { binary?: boolean; maximumFractionDigits?: number }): string;
}

declare module "@std/html" {
  export function escape(text: string): string;
  export function unescape(text: string): string;
}

declare module "@std/path" {
  export const SEPARATOR: string;
  export const DELIMITER: string;
  export function basename(path: string, suffix?: string): string;
  export function dirname(path: string): string;
  export function extname(path: string): string;
  export function isAbsolute(path: string): boolean;
  export function join(...paths: string[]): string;
  export function normalize(path: string): string;
  export function relative(from: string, to: string): string;
  export function resolve(...paths: string[]): string;
  export function fromFileUrl(url: string | URL): string;
  export function toFileUrl(path: string): URL;
  export function isGlob(text: string): boolean;
  export function globToRegExp(
    glob: string,
    options?: { extended?: boolean; globstar?: boolean; caseInsensitive?: boolean },
  ): RegExp;
}

declare module "@std/regexp" {
  export function escape(text: string): string;
}

declare module "@std/text/levenshtein-distance" {
  export function levenshteinDistance(first: string, second: string): number;
}

declare module "sql.js/dist/sql-wasm-browser.js" {
  export { default } from "sql.js";
}

declare module "exifr/dist/full.esm.mjs" {
  export function parse(image: Uint8Array, options: object): Promise<Record<string, unknown> | undefined>;
}
