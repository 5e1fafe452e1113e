import { type FSWatcher, statSync, watch } from "node:fs";
import { join } from "@std/path";
import { unlessRefused } from "../../cli/errors.ts";
import { sleep } from "../../platform/sleep.ts";

const MAX_FOLDERS = 500;
/** However often it rings, a wait ends no sooner than this after the last. */
const SHORTEST_WAIT_MS = 100;

/**
 * Lets an idle daemon sleep, and wakes it when the system reports a change. That only hastens a look: network file
 * systems report nothing, and watches run out.
 */
export class Alarm {
  private readonly watchers = new Map<string, FSWatcher | undefined>();
  private hasRung = false;
  private wake?: () => void;
  private wokenAt = 0;

  /** `onChange` hears of each path that changed, and whether it came or went. It tells whether that is worth waking for. */
  constructor(private readonly onChange: (path: string, isRename: boolean) => boolean) {}

  readonly ring = (): void => {
    this.hasRung = true;
    this.wake?.();
  };

  /** Waits until it rings, or for so long. */
  async wait(milliseconds: number): Promise<void> {
    if (!this.hasRung) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      await new Promise<void>((resolve) => timer = setTimeout(this.wake = resolve, milliseconds));
      clearTimeout(timer);
    }
    const rest = this.wokenAt + SHORTEST_WAIT_MS - performance.now();
    if (rest > 0) await sleep(rest);
    this.hasRung = false;
    this.wokenAt = performance.now();
  }

  /** Watches these folders and no others. */
  watchOnly(folders: Iterable<string>): void {
    // A watch stays with its folder when another takes the name.
    const keyOf = (folder: string): string => `${unlessRefused(() => statSync(folder).ino)} ${folder}`;
    const wanted = new Map([...new Set(folders)].slice(0, MAX_FOLDERS).map((folder) => [keyOf(folder), folder]));
    for (const [key, watcher] of this.watchers) {
      if (wanted.has(key)) continue;
      watcher?.close();
      this.watchers.delete(key);
    }
    for (const [key, folder] of wanted) if (!this.watchers.get(key)) this.watchers.set(key, this.begin(folder));
  }

  private begin(folder: string): FSWatcher | undefined {
    const listener = (kind: string, name: string | null): void => {
      if (name && this.onChange(join(folder, name), kind === "rename")) this.ring();
    };
    return unlessRefused(() => watch(folder, listener).on("error", () => {}));
  }
}
