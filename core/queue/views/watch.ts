import { formatListing, type Listing } from "../../cli/listing.ts";
import { print, write } from "../../cli/output.ts";
import { isTerminal, STDIN, STDOUT } from "../../platform/descriptors.ts";
import { sleep } from "../../platform/sleep.ts";
import { counted } from "../../text/numbers.ts";
import { type Paint, painter, paintPlain } from "../../text/terminal.ts";
import { formatTimestamp } from "../../text/time.ts";
import { truncate } from "../../text/width.ts";
import { readCatalog } from "../catalog.ts";
import { abortOnInterrupt, EXIT } from "../exit_codes.ts";
import { isFinal } from "../job.ts";
import { Changes } from "../spool/events.ts";
import type { Spool } from "../spool/spool.ts";
import { jobListing, latestJobs, queueListing } from "./job_listings.ts";

/** What `jobwatch` shows. Without a queue, it is the list of queues. */
export interface Watching {
  queue?: string;
  intervalSeconds: number;
  isOnce: boolean;
}

const SCREEN = { enter: "\x1b[?1049h\x1b[?25l", leave: "\x1b[?25h\x1b[?1049l", home: "\x1b[H", eraseBelow: "\x1b[J" };
/** The heading, a blank line, the table's header and its dashes, and the footer. */
const FRAME_LINES = 5;
const ROWS_WITHOUT_SCREEN = 20;
const LEAST_PAUSE_MS = 50;

/** Shows a queue again at each change. Outside a terminal, each new view is printed below the last. */
export async function watchQueue(spool: Spool, { queue, intervalSeconds, isOnce }: Watching): Promise<number> {
  abortOnInterrupt();
  const changes = new Changes(spool);
  const hasScreen = !isOnce && isTerminal(STDOUT) && process.env.TERM !== "dumb";
  const paint = spool.settings.isColored ? painter() : paintPlain;
  if (hasScreen) takeScreen(changes.wake);
  for (let last = "";; await sleep(LEAST_PAUSE_MS), await changes.next(intervalSeconds * 1000)) {
    const { columns, rows } = hasScreen ? process.stdout : { columns: Infinity, rows: 0 };
    const room = Math.max(1, rows ? rows - FRAME_LINES : ROWS_WITHOUT_SCREEN);
    const { heading, table, hidden } = view(spool, queue, room, paint);
    const footer = [hidden > 0 && `${hidden} more not shown`, hasScreen && "q quits"].filter(Boolean).join("; ");
    const lines = [`${formatTimestamp()}  ${heading}`, "", ...table, footer];
    if (hasScreen) {
      write(SCREEN.home + lines.map((line) => `\x1b[K${fit(line, columns || 80)}`).join("\r\n") + SCREEN.eraseBelow);
    } else if (heading + table.join() !== last) print(lines.join("\n"));
    last = heading + table.join();
    if (isOnce) return 0;
  }
}

function view(spool: Spool, queue: string | undefined, room: number, paint: Paint) {
  const catalog = readCatalog(spool);
  const queues = queueListing(spool, catalog);
  const clipped = <Row>(listing: Listing<Row>) => ({
    table: formatListing({ ...listing, rows: listing.rows.slice(0, room) }, paint).split("\n").slice(0, -1),
    hidden: listing.rows.length - room,
  });
  if (queue === undefined) return { heading: counted(queues.rows.length, "queue"), ...clipped(queues) };
  const { slots = 1, run = 0, wait = 0, ended = 0 } = queues.rows.find((row) => row.queue === queue) ?? {};
  const jobs = latestJobs(catalog.jobs.filter((job) => job.queue === queue), Math.max(0, room - run - wait));
  const ordered = [
    ...jobs.filter((job) => job.state === "run"),
    ...jobs.filter((job) => job.state === "wait"),
    ...jobs.filter((job) => isFinal(job.state)).reverse(),
  ];
  const heading = `queue ${queue}: ${run} running, ${wait} waiting, ${ended} ended; ${counted(slots, "slot")}`;
  return { heading, ...clipped(jobListing(spool, ordered, false)) };
}

/** Cuts a line to the screen's width. Colours take no room. */
function fit(line: string, columns: number): string {
  const styles = line.match(/\x1b\[\d+m/g) ?? [];
  const cut = truncate(line, columns + styles.join("").length);
  return styles.length === 0 || cut.includes("\x1b[0m") ? cut : truncate(line.replace(/\x1b\[\d+m/g, ""), columns);
}

function takeScreen(redraw: () => void): void {
  write(SCREEN.enter);
  process.on("exit", () => write(SCREEN.leave));
  process.stdout.on("resize", redraw);
  if (!isTerminal(STDIN)) return;
  process.on("exit", () => process.stdin.setRawMode(false));
  process.stdin.setRawMode(true).on("data", (keys) => {
    if (String(keys).includes("\x03")) process.exit(EXIT.failure);
    if (/q|\x04/i.test(String(keys))) process.exit(0);
    redraw();
  });
}
