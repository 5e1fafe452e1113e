import type { Source } from "../transfer/content.ts";

/** A copy that is being counted on. */
export interface Hold {
  /** Whether others are kept from dropping it. */
  isLocked: boolean;
  /** Whether it is still there, with nobody about to drop it. */
  confirm(): Promise<boolean>;
  release(): Promise<void>;
}

/** A place that holds content: this repository, or a remote. What cannot be done is thrown as a `UserError`. */
export interface Store {
  readonly name: string;
  readonly uuid: string;
  /** Whether `remove` hides the content before it calls `confirm`, which makes locks on the other copies needless. */
  readonly hidesBeforeRemoval: boolean;
  has(key: string): Promise<boolean>;
  /** The ways to read a key's content. There is at least one. */
  sources(key: string): Source[];
  /** Whether the content is right, where the store can tell without sending it. */
  verify?(key: string): Promise<boolean | undefined>;
  /** Stores content, which appears only when it is whole and verified. */
  put(key: string, source: Source): Promise<void>;
  /** Undefined when the content is missing or being dropped. */
  hold(key: string): Promise<Hold | undefined>;
  /** Removes content, unless someone holds it or `confirm` throws. */
  remove(key: string, confirm: () => Promise<void>): Promise<void>;
  /** Takes bad content out of use, and says where it is kept, if it is. */
  setAside(key: string): Promise<string | undefined>;
  /** Records in the store's own log what has changed in it. */
  flush?(): Promise<unknown>;
  close(): Promise<void>;
}
