import type { Arguments } from "../../cli/arguments.ts";
import { UserError } from "../../cli/errors.ts";
import type { Matcher } from "../../match/expression.ts";
import { matcherFromText } from "../../match/text.ts";
import { parseBoolean } from "../git/config.ts";
import { checkBackend, DEFAULT_BACKEND, isSecureBackend, type KeySource } from "../keys/backends.ts";
import type { Repository } from "../repository.ts";
import type { Candidate } from "../select/item.ts";
import { contentTerms } from "../select/terms.ts";
import { booleanSetting, setting } from "../settings.ts";

/** Compiles an expression about a file's name, size and type, as `annex.largefiles` and `annex.addunlocked` hold. */
export function compileFileExpression(repo: Repository, text: string, source: string): Matcher<Candidate> {
  const { metadata: _metadata, ...terms } = contentTerms({ repo, logs: new Set(), name: "path" });
  return matcherFromText(text, terms, source);
}

/** Decides how files of the work tree are added. Name many to `repo.attributes.expect` first. */
export class AddPolicy {
  private readonly matchers = new Map<string, Matcher<Candidate>>();

  constructor(private readonly repo: Repository, private readonly args?: Arguments) {}

  /** The `annex.largefiles` that holds for a file: from git's configuration, its attributes, or the branch. */
  largeFilesExpression(path: string): string | undefined {
    const { repo } = this;
    const name = "annex.largefiles";
    return repo.config.get(name) || repo.attributes.get(path, name) || setting(repo, name) || undefined;
  }

  /** Whether a file is a dotfile, or below a dot folder, while `annex.dotfiles` is off. */
  isExcludedDotfile(path: string): boolean {
    return /(^|\/)\./.test(path) && !booleanSetting(this.repo, "annex.dotfiles");
  }

  /** Whether a file goes into the annex, and not into git. */
  isLarge(path: string, key?: string): boolean {
    if (this.args?.has("force-large") || this.args?.has("force-small")) return this.args.has("force-large");
    if (this.isExcludedDotfile(path)) return false;
    return this.matches("annex.largefiles", this.largeFilesExpression(path) ?? "anything", { path, key });
  }

  /** Whether a file stays a regular one, and does not become a link. */
  staysUnlocked(path: string, key?: string): boolean {
    if (this.repo.config.boolean("core.symlinks") === false) return true;
    const text = setting(this.repo, "annex.addunlocked") ?? "false";
    return parseBoolean(text) ?? this.matches("annex.addunlocked", text, { path, key });
  }

  /** What a file's key is made from. */
  keySource(path: string): KeySource {
    const { config, attributes } = this.repo;
    const backend = this.args?.value("backend") ?? attributes.get(path, "annex.backend") ??
      ((config.get("annex.backend") ?? config.get("annex.backends"))?.trim().split(" ")[0] || DEFAULT_BACKEND);
    checkBackend(backend);
    if (config.boolean("annex.securehashesonly") && !isSecureBackend(backend)) {
      throw new UserError(`annex.securehashesonly is set, and ${backend} is not a secure backend`);
    }
    const longest = config.get("annex.maxextensionlength");
    return { backend, name: path, longestExtension: longest && /^\d+$/.test(longest) ? Number(longest) : undefined };
  }

  private matches(name: string, text: string, candidate: Candidate): boolean {
    if (!this.matchers.has(text)) this.matchers.set(text, compileFileExpression(this.repo, text, name));
    return this.matchers.get(text)!(candidate);
  }
}
