/** The keys under which sources keep things in the table `source`. */
export const NOTE = {
  /** Where reading goes on. */
  cursor: "cursor",
  /** The cursors of a log's rotations. */
  rotated: "rotated",
  /** Why it cannot be read. */
  problem: "problem",
  /** When its last line was read, in seconds since 1970. */
  lastLine: "last_line",
  /** Since when it does not exist, in seconds since 1970. */
  missing: "missing",
} as const;

/** Something that lines come from. */
export interface Source {
  /** Whether `read` has anything to do. Unless it `looks`, it goes by what it knows, which costs next to nothing. */
  hasNews(looks: boolean): boolean;
  /** Reads a fair share of what is new, and tells whether more is waiting. */
  read(): Promise<boolean>;
  /** Makes the next `read` look at everything afresh. */
  recheck(): void;
  close(): void;
}
