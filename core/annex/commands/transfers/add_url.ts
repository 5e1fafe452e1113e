import { constants, copyFileSync, symlinkSync, unlinkSync, writeFileSync } from "node:fs";
import { dirname } from "@std/path";
import { UsageError, UserError } from "../../../cli/errors.ts";
import { ensureDir } from "../../../store/files.ts";
import { AddPolicy } from "../../add/policy.ts";
import { encodeBytes, exact } from "../../git/bytes.ts";
import { stageFiles } from "../../git/staging.ts";
import { keyOfFile, matchesKey, urlKey } from "../../keys/backends.ts";
import { formatPointer, linkTarget } from "../../keys/pointer.ts";
import { addUrl as recordUrl, keyUrls } from "../../logs/key_logs.ts";
import { removeObject, setWritable } from "../../objects.ts";
import type { Outcome } from "../../report.ts";
import { lookUpFiles } from "../../select/batch.ts";
import { receive } from "../../transfer/receive.ts";
import { metered, startingOverOnce } from "../../transfer/send.ts";
import { inParallel, Session } from "../../transfer/session.ts";
import { isPlainPath } from "../../unlocked/files.ts";
import { inspectUrl, type UrlFacts, urlSource, webSettings } from "../../web/download.ts";
import { fileNameOf } from "../../web/file_name.ts";
import { allowedUrl } from "../../web/policy.ts";
import type { WebSettings } from "../../web/request.ts";
import type { Context } from "../subcommand.ts";

/** `annex addurl URL...`. */
export function addUrl(context: Context): Promise<void> {
  const { repo, args, report } = context;
  const depth = args.value("pathdepth");
  if (depth !== undefined && !/^-?\d+$/.test(depth)) throw new UsageError(`--pathdepth takes a number, not '${depth}'`);
  const settings = webSettings(repo.config, args.value("user-agent"));
  return Session.run(context, async (session) => {
    const adder = new UrlAdder(session, settings);
    try {
      await inParallel(args.operands, args.has("file") ? 1 : session.jobs, async (url) => {
        await report.attempt({ label: url, input: [url] }, () => adder.add(url));
        report.flush();
      });
    } finally {
      if (repo.branch.hasChanges) await repo.branch.commit();
      stageFiles(repo.git, adder.written);
      report.wasRecorded ||= adder.written.length > 0;
      session.here.files.forget();
    }
    for (const key of adder.keys) session.here.fill(key);
  });
}

class UrlAdder {
  /** The files to stage: links, pointers, and small files. */
  readonly written: string[] = [];
  readonly keys = new Set<string>();
  private readonly policy: AddPolicy;

  constructor(private readonly session: Session, private readonly settings: WebSettings) {
    this.policy = new AddPolicy(session.repo, session.context.args);
  }

  async add(typed: string): Promise<Outcome> {
    const { repo, here, context: { args } } = this.session;
    if (/[\x00-\x1f]/.test(typed)) throw new UserError("a URL cannot have control characters");
    const parsed = allowedUrl(this.settings, typed);
    const url = typed.trim().replaceAll(" ", "%20");
    const facts = args.has("relaxed") ? {} : await inspectUrl(this.settings, url);
    if (!facts) throw new UserError("there is nothing at this URL");
    const file = this.fileFor(parsed, facts);
    const path = repo.fromTyped(file);
    if (!path || !isPlainPath(repo, path)) throw new UserError(`${file} is not a place in the work tree`);
    const key = here.files.inspect(path)
      ? await this.existing(file, path, url, facts)
      : await this.create(path, url, facts);
    if (key) recordUrl(repo, key, url);
    if (key) this.keys.add(key);
    return { note: `to ${file}`, details: key ? undefined : "non-large file; added to git", json: { file, key } };
  }

  private fileFor(url: URL, { fileName }: UrlFacts): string {
    const { args } = this.session.context;
    return args.value("file") ?? fileNameOf(url, {
      pathDepth: args.has("pathdepth") ? Number(args.value("pathdepth")) : undefined,
      suggested: fileName,
      keepsSuggested: args.has("preserve-filename"),
      prefix: args.value("prefix"),
      suffix: args.value("suffix"),
    });
  }

  /** The key of a file that is there already. An interrupted run may have left it unstaged. */
  private async existing(file: string, path: string, url: string, { size }: UrlFacts): Promise<string> {
    const { repo, here } = this.session;
    const seen = here.files.inspect(path)!;
    const pointed = here.files.pointerAt(path, seen);
    const key = pointed ?? (await lookUpFiles(repo, [file]))[0]?.key;
    if (!key) throw new UserError(`${file} exists and is not annexed; choose another name with --file`);
    if (size !== undefined && !matchesKey(key, size) && !keyUrls(repo, key).includes(url)) {
      throw new UserError(`the content at this URL has another size than ${file}`);
    }
    if (pointed || seen.isSymbolicLink()) this.written.push(path);
    return key;
  }

  /** Makes a new file, and returns its key unless it goes into git. */
  private async create(path: string, url: string, { size }: UrlFacts): Promise<string | undefined> {
    const { repo, here, context: { args } } = this.session;
    const isIgnored = () =>
      repo.git.attempt(["--no-literal-pathspecs", "check-ignore", "-q", "--", `./${path}`]).code === 0;
    if (!args.has("no-check-gitignore") && !args.has("force") && isIgnored()) {
      throw new UserError(`git ignores ${repo.shown(path)}; use --no-check-gitignore to add it anyway`);
    }
    const isDeferred = args.has("fast") || args.has("relaxed");
    if (isDeferred && here.admission.secureHashesOnly) {
      throw new UserError("annex.securehashesonly does not allow URL keys");
    }
    const { key, isNew } = isDeferred ? { key: urlKey(url, size), isNew: false } : await this.download(path, url, size);
    const full = exact(repo.absolute(path));
    ensureDir(dirname(repo.absolute(path)));
    const isSmall = !isDeferred && !this.policy.isLarge(path, key);
    if (isSmall) {
      copyFileSync(exact(here.locate(key)!), full, constants.COPYFILE_EXCL);
      setWritable(repo.absolute(path), true);
      if (isNew) removeObject(repo, key);
    } else if (this.policy.staysUnlocked(path, key)) {
      writeFileSync(full, encodeBytes(formatPointer(key)), { flag: "wx" });
    } else symlinkSync(exact(linkTarget(path, key)), full);
    this.written.push(path);
    return isSmall ? undefined : key;
  }

  private download(path: string, url: string, size?: number): Promise<{ key: string; isNew: boolean }> {
    const { session } = this;
    const { repo, here } = session;
    const keySource = this.policy.keySource(path);
    const interim = urlKey(url, size);
    const source = metered(session, { key: interim, file: repo.shown(path) }, urlSource(this.settings, url));
    return here.withPartial(interim, async (partial) => {
      await startingOverOnce(() => receive(interim, source, partial, { ...here.admission, secureHashesOnly: false }));
      const key = keyOfFile(partial, keySource);
      const isNew = !here.locate(key);
      if (isNew) here.install(key, partial);
      else unlinkSync(exact(partial));
      return { key, isNew };
    });
  }
}
