/** The release, as in package.json. */
export const VERSION = "0.1.0";

/** The commands of the suite, by family. */
export const FAMILIES = {
  "logs": ["lgcheck", "lgcpattern", "lgcheckd"],
  "queue": ["job", "joblog", "jobwatch", "csv"],
  "scheduled jobs": ["jobstart"],
  "runbooks": ["doc", "vsdfml", "checkopt", "outex", "scripttitle"],
  "catalog": ["metadata", "bibliography"],
  "annex": ["annex", "annex-shell"],
} as const;

/** Every command. Each has its entry point in `cmd/NAME.ts`. */
export const COMMAND_NAMES: readonly string[] = Object.values(FAMILIES).flat();

/** Other names for commands. */
export const ALIASES: Readonly<Record<string, string>> = {
  "jobrun": "jobstart",
  "git-annex": "annex",
  "git-annex-shell": "annex-shell",
};

/** What a table by command has for a name or an alias. */
export function commandNamed<T>(name: string, table: Readonly<Record<string, T>>): T | undefined {
  const command = Object.hasOwn(ALIASES, name) ? ALIASES[name] : name;
  return Object.hasOwn(table, command) ? table[command] : undefined;
}
