import { forThisSystem } from "../select.ts";
import { darwin } from "./darwin.ts";
import { posix } from "./posix.ts";
import { windows } from "./windows.ts";

/** Text, and the same as HTML for programs that can paste that. */
export interface ClipboardContent {
  text: string;
  html?: string;
}

/** A key that may be held down. */
export type HeldKey = "left-control" | "right-control" | "shift" | "alt";

/** Stands ready to look at the keyboard without delay. */
export interface KeyWatch {
  /** Looks now, unless it has already. */
  sample(): void;
  result: Promise<HeldKey[]>;
}

/** A command in the file manager's menu. */
export interface MenuEntry {
  name: string;
  summary: string;
  /** What starts it. The selected paths are appended. */
  words: string[];
  takes: "file" | "folder";
  /** Whether a double click on a `.meta` file starts it. */
  opensMetaFiles: boolean;
}

/** The files and registry keys that were written or removed, and what kept it from being all. */
export interface MenuChange {
  changed: string[];
  problem?: string;
}

/** What a system's desktop offers. */
export interface Desktop {
  /** Fills the clipboard, or says why not. `holder` starts a process that runs `holdClipboard`, where one must. */
  copy(content: ClipboardContent, holder: readonly string[]): Promise<string | undefined>;
  /** Undefined where the keyboard cannot be looked at. */
  watchKeys(): KeyWatch | undefined;
  /** Lets the user pick one. The list is empty if they cancel, and undefined if no dialog can be shown. */
  choose(what: "file" | "folder"): string[] | undefined;
  /** Opens a file with its program, and does not wait. */
  open(path: string): void;
  /** Adjusts the environment of a process that the file manager started. */
  prepareSession(): void;
  /** Makes sure that the user of such a process sees what it has just written to stderr. */
  alert(text: string): Promise<void> | void;
  install(entry: MenuEntry): MenuChange;
  uninstall(entry: MenuEntry): MenuChange;
}

export const desktop: Desktop = forThisSystem({ posix, darwin, windows });
