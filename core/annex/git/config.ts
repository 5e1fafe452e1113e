import type { Git } from "./git.ts";

/** Git's reading of a boolean; undefined for anything else. */
export function parseBoolean(text: string | undefined): boolean | undefined {
  if (text === undefined) return undefined;
  return /^(true|yes|on|1)$/i.test(text) ? true : /^(false|no|off|0|)$/i.test(text) ? false : undefined;
}

/** All of git's configuration for one repository, read once. */
export class GitConfig {
  private readonly settings = new Map<string, string[]>();

  constructor(private readonly git: Git) {
    for (const record of git.records(["config", "--null", "--list"])) {
      const end = record.indexOf("\n");
      const [name, value] = end < 0 ? [record, "true"] : [record.slice(0, end), record.slice(end + 1)];
      this.settings.set(name, [...this.all(name), value]);
    }
  }

  get(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  all(name: string): string[] {
    return this.settings.get(canonical(name)) ?? [];
  }

  boolean(name: string): boolean | undefined {
    return parseBoolean(this.get(name));
  }

  /** The names of the settings, with their first and last parts in lower case. */
  names(): string[] {
    return [...this.settings.keys()];
  }

  /** The names of the configured remotes, special remotes included. */
  remoteNames(): string[] {
    return [...new Set(this.names().flatMap((name) => /^remote\.(.+)\.[^.]+$/s.exec(name)?.[1] ?? []))];
  }

  /** Stores a setting in the repository's own file. */
  set(name: string, value: string): void {
    this.git.bytes(["config", "--local", "--replace-all", "--", name, value]);
    this.settings.set(canonical(name), [value]);
  }
}

function canonical(name: string): string {
  return name.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());
}
