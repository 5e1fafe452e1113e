import { batches, terminated } from "./bytes.ts";
import type { Git } from "./git.ts";

const NAMES = ["annex.backend", "annex.largefiles", "annex.numcopies", "annex.mincopies"] as const;

/** An attribute that git-annex reads from `.gitattributes`. */
export type AttributeName = typeof NAMES[number];

type Values = Partial<Record<string, string>>;

const NONE: Values = {};

/** The annex attributes of files. `expect` many before asking, so that one process answers for all. */
export class Attributes {
  private readonly known = new Map<string, Values>();
  private expected: readonly string[] = [];

  constructor(private readonly git: Git) {}

  /** Whether git-annex reads an attribute of this name. */
  static has(name: string): name is AttributeName {
    return (NAMES as readonly string[]).includes(name);
  }

  /** Names the files that may be asked about. Nothing is read until one is. */
  expect(paths: readonly string[]): void {
    this.expected = this.expected.concat(paths);
  }

  get(path: string, name: AttributeName): string | undefined {
    if (!this.known.has(path)) this.load([path, ...this.expected.filter((each) => !this.known.has(each))]);
    return this.known.get(path)![name];
  }

  private load(paths: string[]): void {
    this.expected = [];
    for (const batch of batches(paths, 25_000)) {
      for (const path of batch) this.known.set(path, NONE);
      const fields = this.git.records(["check-attr", "-z", "--stdin", "--all"], { input: terminated(batch) });
      for (let at = 0; at < fields.length; at += 3) {
        const [path, name, value] = fields.slice(at, at + 3);
        if (Attributes.has(name) && value !== "unset") this.known.set(path, { ...this.known.get(path), [name]: value });
      }
    }
  }
}
