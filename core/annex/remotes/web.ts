import { isExpected, UserError } from "../../cli/errors.ts";
import { matchesKey } from "../keys/backends.ts";
import { keyUrls } from "../logs/key_logs.ts";
import { WEB_UUID } from "../logs/repositories.ts";
import type { Repository } from "../repository.ts";
import type { Source } from "../transfer/content.ts";
import { inspectUrl, urlSource } from "../web/download.ts";
import type { WebSettings } from "../web/request.ts";
import type { Hold, Store } from "./store.ts";

/** The URLs that the branch records for keys. */
export class WebStore implements Store {
  readonly name = "web";
  readonly uuid = WEB_UUID;
  readonly hidesBeforeRemoval = false;

  constructor(private readonly repo: Repository, private readonly settings: WebSettings) {}

  async has(key: string): Promise<boolean> {
    let failure: unknown;
    for (const url of this.urls(key)) {
      try {
        const facts = await inspectUrl(this.settings, url);
        if (facts && (facts.size === undefined || matchesKey(key, facts.size))) return true;
      } catch (error) {
        if (!isExpected(error)) throw error;
        failure = error;
      }
    }
    if (failure) throw failure;
    return false;
  }

  sources(key: string): Source[] {
    const urls = this.urls(key);
    if (urls.length === 0) throw new UserError("no URL is known that opsbox can download");
    return urls.map((url) => urlSource(this.settings, url));
  }

  async hold(key: string): Promise<Hold | undefined> {
    if (!await this.has(key)) return undefined;
    return { isLocked: false, confirm: () => Promise.resolve(true), release: () => Promise.resolve() };
  }

  put(): Promise<void> {
    return Promise.reject(new UserError("content cannot be sent to the web"));
  }

  remove(): Promise<void> {
    return Promise.reject(new UserError("content cannot be removed from the web"));
  }

  setAside(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  /** The others belong to special remotes, or to a video downloader. */
  private urls(key: string): string[] {
    return keyUrls(this.repo, key).filter((url) => !/^(:|yt:|quvi:)/.test(url));
  }
}
