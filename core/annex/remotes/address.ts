import { fromFileUrl } from "@std/path";
import { UserError } from "../../cli/errors.ts";

/** A repository that `ssh` reaches. */
export interface SshAddress {
  kind: "ssh";
  /** With the user, if there is one: `user@host`. */
  host: string;
  port?: string;
  /** Absolute, or starting with `/~` for a home folder. */
  path: string;
}

/** Where the URL of a git remote leads. */
export type Address = SshAddress | { kind: "path"; path: string } | { kind: "other"; scheme: string };

/** Reads the URL of a git remote as git does. One that `ssh` could take for an option or a command is refused. */
export function parseAddress(url: string): Address {
  const scheme = /^([a-z][a-z\d+.-]*)(?::\/\/|::)/i.exec(url)?.[1].toLowerCase();
  if (scheme === "file") return { kind: "path", path: decoded(url, fromFileUrl) };
  if (scheme === "ssh" || scheme === "git+ssh" || scheme === "ssh+git") {
    const parts = /^[^:]+:\/\/([^/]*@)?(\[[^\]/]+\]|[^:/]+)(?::(\d*))?(\/.*)$/s.exec(url) ?? malformed(url);
    const [, user = "", host, port, path] = parts;
    const unescaped = (part: string) => decoded(url, () => decodeURIComponent(part));
    return sshAddress(url, unescaped(user), host, unescaped(path), port || undefined);
  }
  if (scheme) return { kind: "other", scheme };
  const short = /^([^/:]*@)?(\[[^\]/]+\]|[^:/\\]+):(.*)$/s.exec(url);
  const isDrive = /^[a-z]:[\\/]/i.test(url);
  if (!short || isDrive) return { kind: "path", path: url };
  const [, user = "", host, path] = short;
  return sshAddress(url, user, host, path.startsWith("/") ? path : path.startsWith("~") ? `/${path}` : `/~/${path}`);
}

function sshAddress(url: string, user: string, host: string, path: string, port?: string): SshAddress {
  const name = host.replace(/^\[(.*)\]$/s, "$1");
  // ssh also pastes both names into ProxyCommand lines, which a shell reads.
  const isSafe = /^(\w[\w.+@-]*@)?$/.test(user) && /^[\w:][\w.:%-]*$/.test(name) && !path.includes("\0");
  if (!isSafe) throw new UserError(`the URL '${url}' has an unsafe host or user name`);
  return { kind: "ssh", host: user + name, port, path };
}

function decoded(url: string, decode: (url: string) => string): string {
  try {
    return decode(url);
  } catch (error) {
    if (error instanceof URIError || error instanceof TypeError) malformed(url);
    throw error;
  }
}

function malformed(url: string): never {
  throw new UserError(`the URL '${url}' is malformed`);
}
