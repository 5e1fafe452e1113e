import { dirname } from "@std/path";
import { causeOf, isExpected } from "../../../cli/errors.ts";
import type { Watch } from "../config/plan.ts";
import type { Setup } from "../config/settings.ts";
import type { OwnLog } from "../own_log.ts";
import type { Ledger } from "../state/ledger.ts";
import type { Snapshot } from "../state/snapshot.ts";
import type { Cursor } from "./cursor.ts";
import { Follower } from "./follower.ts";
import { Intake } from "./intake.ts";
import { isJournal } from "./journal_entries.ts";
import { type JournalOptions, JournalSource } from "./journal_source.ts";
import { globTest, isGlob, logsOfGlob } from "./resolve.ts";
import { NOTE, type Source } from "./source.ts";
import type { Known } from "./survey.ts";

const RETRY_MS = 1000;
/** Beyond this many, the logs take turns, and the system's word of a change brings a turn forward. */
const LOOKS_A_SWEEP = 100;
/** An open log can be read to its end even if it is deleted. Descriptors are limited, so the busiest get them. */
const LOGS_KEPT_OPEN = 200;
/** A file that a glob found, and that has been missing for this long, is no longer looked for. */
const FORGET_SECONDS = 7 * 86_400;
/** File times come from a coarser clock than ours. */
const CLOCK_SLACK_MS = 20;

interface Member {
  source: Source;
  intake: Intake;
  /** After a failure, when to try again. */
  retryAt: number;
  /** Whether the system has reported a change since the last look. */
  isHinted?: boolean;
}

/** All sources that the logfile lines name. A failure of one is noted, and never keeps the others from being read. */
export class SourceSet {
  private readonly members = new Map<string, Member>();
  /** The members under their names and the paths that their links lead to. */
  private byPath = new Map<string, Member>();
  private sweeps = 0;
  private followers: Follower[] = [];
  private readonly open = new Set<Follower>();
  /** The JSON that each source noted, by its name and key. */
  private readonly stored = new Map<string, Map<string, string>>();

  constructor(
    private readonly setup: Setup & Pick<JournalOptions, "follows" | "onEntries">,
    state: Snapshot,
    private readonly ledger: Ledger,
    private readonly log: OwnLog,
  ) {
    for (const row of state.rows<{ filename: string; key: string; value: string }>("SELECT * FROM source")) {
      this.storedFor(row.filename).set(row.key, row.value);
    }
  }

  /** Whether a journal has yet to find the end that it is to start at. */
  get isSeekingEnd(): boolean {
    return [...this.members.values()].some(({ source }) => source instanceof JournalSource && source.isSeekingEnd);
  }

  /** Makes the sources those that `watches` name now. */
  resolve(watches: readonly Watch[]): void {
    const since: Record<string, number> = JSON.parse(this.ledger.value("defined_since"));
    const wanted = new Map<string, Watch[]>();
    for (const watch of watches) {
      for (const name of this.namesOf(watch)) wanted.set(name, [...wanted.get(name) ?? [], watch]);
    }
    for (const [name, { source }] of this.members) {
      if (wanted.has(name)) continue;
      source.close();
      this.members.delete(name);
      if (source instanceof Follower) this.open.delete(source);
    }
    for (const [name, own] of wanted) {
      if (!this.members.has(name)) this.members.set(name, this.join(name, own[0], since[own[0].target]));
      this.members.get(name)!.intake.configure(own);
    }
    this.followers = [...this.members.values()].flatMap(({ source }) => source instanceof Follower ? source : []);
    const now = Date.now() - CLOCK_SLACK_MS;
    const times = Object.fromEntries(watches.map(({ target }) => [target, since[target] ?? now]));
    this.ledger.set("defined_since", JSON.stringify(times));
  }

  /** The folders in which a change may concern a source. From now on, `hint` knows the paths in them. */
  folders(): string[] {
    this.byPath = new Map(
      [...this.members].flatMap(([name, member]): [string, Member][] =>
        member.source instanceof Follower ? [[name, member], [member.source.realPath, member]] : []
      ),
    );
    return [...this.byPath.keys()].map((path) => dirname(path));
  }

  /** Brings forward the next look at a path, and tells whether it is that of a source. */
  hint(path: string): boolean {
    const member = this.byPath.get(path);
    return member !== undefined && (member.isHinted = true);
  }

  /** Makes the next sweep look at everything afresh. */
  recheck(): void {
    for (const member of this.members.values()) {
      member.source.recheck();
      member.retryAt = 0;
    }
  }

  /** Gives each source a turn, and tells whether any has more. `makeRoom` is to commit the ledger when that is full. */
  async sweep(makeRoom: () => boolean): Promise<boolean> {
    let hasMore = false;
    const turns = Math.ceil(this.members.size / LOOKS_A_SWEEP);
    let turn = this.sweeps++;
    for (const member of this.members.values()) {
      const { source, intake, retryAt } = member;
      const looks = turn++ % turns === 0 || member.isHinted === true;
      try {
        member.isHinted = false;
        if (retryAt > 0 ? Date.now() < retryAt : !source.hasNews(looks)) continue;
        if (this.ledger.isFull && !makeRoom()) return member.isHinted = true;
        if (await source.read()) hasMore = true;
        if (source instanceof Follower) {
          intake.setProblem(undefined);
          this.keepOpen(source);
        }
        member.retryAt = 0;
      } catch (error) {
        if (!isExpected(error)) throw error;
        intake.setProblem(causeOf(error));
        member.retryAt = Date.now() + RETRY_MS;
      }
    }
    return hasMore;
  }

  close(): void {
    for (const { source } of this.members.values()) source.close();
  }

  private namesOf({ target }: Watch): string[] {
    try {
      return isGlob(target) ? logsOfGlob(target, this.stored).filter((name) => !this.forgets(name)) : [target];
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.log.warnOnce(`cannot read ${target}: ${causeOf(error)}`);
      return [...this.members.keys()].filter(globTest(target));
    }
  }

  private forgets(name: string): boolean {
    const member = this.members.get(name);
    if (!(member?.source instanceof Follower) || !member.source.isGone) return false;
    if (Date.now() / 1000 - member.intake.noted<number>(NOTE.missing)! < FORGET_SECONDS) return false;
    this.ledger.forget(name);
    return this.stored.delete(name);
  }

  private storedFor(name: string): Map<string, string> {
    if (!this.stored.has(name)) this.stored.set(name, new Map());
    return this.stored.get(name)!;
  }

  /** `since` is when the logfile line was first in force, unless that is now. */
  private join(name: string, watch: Watch, since: number | undefined): Member {
    const { layout: { home }, settings: { startsAtEnd, partialLineSeconds }, follows, onEntries } = this.setup;
    const intake = new Intake(name, this.storedFor(name), this.ledger, this.log);
    if (isJournal(name)) {
      return { intake, source: new JournalSource({ home, startsAtEnd, follows, onEntries }, intake), retryAt: 0 };
    }
    const rotated = intake.noted<Cursor[]>(NOTE.rotated);
    const source: Follower = new Follower({
      path: name,
      live: intake.noted<Cursor>(NOTE.cursor),
      rotated: rotated ?? [],
      isHistory: rotated ? undefined : historyTest(watch.target, since ?? Infinity, startsAtEnd),
      partialLineMs: partialLineSeconds * 1000,
      isFollowed: (path) => this.members.has(path),
      strays: (inode) => this.followers.flatMap((other) => other === source ? [] : other.strays(inode)),
      adopt: (cursor) => this.followers.forEach((other) => other.release(cursor)),
    }, intake);
    return { intake, source, retryAt: 0 };
  }

  private keepOpen(follower: Follower): void {
    if (this.open.add(follower).size <= LOGS_KEPT_OPEN) return;
    const quietest = [...this.open].reduce((a, b) => b.modified < a.modified ? b : a);
    quietest.rest();
    this.open.delete(quietest);
  }
}

/** Only what is older than its logfile line is passed over: a log if FIRST_READ says so, a rotation unless it is named. */
function historyTest(target: string, since: number, startsAtEnd: boolean): Known["isHistory"] {
  return ({ path, facts }, isLive) => {
    if (isLive) return startsAtEnd && (facts.birthtimeMs || facts.mtimeMs) < since;
    return facts.mtimeMs < since && (startsAtEnd || !isGlob(target) || !globTest(target)(path));
  };
}
