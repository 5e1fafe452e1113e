import ipaddr from "ipaddr.js";
import { UserError } from "../../cli/errors.ts";

/** What downloads may reach. URLs come from the git-annex branch, which anyone who can push may have written. */
export interface WebPolicy {
  /** The words of `annex.security.allowed-url-schemes`. */
  schemes: string[];
  /** The words of `annex.security.allowed-ip-addresses`: `all`, `ADDRESS`, `[ADDRESS]:PORT` or `ADDRESS/BITS`. */
  addresses: string[];
}

const GLOBAL_IPV6 = "2000::/3";

/** Whether an IP address is on the public internet: not loopback, private, link-local, multicast or reserved. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  if (address.kind() === "ipv4") return address.range() === "unicast";
  // A NAT64 gateway passes the connection on to the IPv4 address in the last four bytes.
  if (address.range() === "rfc6052") return isPublicAddress(address.toByteArray().slice(12).join("."));
  return address.range() === "unicast" && isWithin(text, GLOBAL_IPV6);
}

/** Whether the policy lets a download connect to this IP address and port. */
export function mayConnect(policy: WebPolicy, address: string, port: number): boolean {
  return isPublicAddress(address) || policy.addresses.some((allowed) => {
    const [, range = allowed, onlyPort] = /^\[(.*)\](?::(\d+))?$/.exec(allowed) ?? [];
    return allowed === "all" || (isWithin(address, range) && (!onlyPort || Number(onlyPort) === port));
  });
}

/** Parses a URL, relative to `base` after a redirect, and checks its scheme. */
export function allowedUrl(policy: WebPolicy, text: string, base?: URL): URL {
  if (!URL.canParse(text, base?.href)) throw new UserError(`'${text}' is not a URL`);
  const url = new URL(text, base);
  const scheme = url.protocol.slice(0, -1);
  if (!policy.schemes.includes(scheme)) {
    throw new UserError(`${scheme}: URLs are not allowed; see annex.security.allowed-url-schemes`);
  }
  if (scheme === "file" && base) throw new UserError("a server may not redirect to a local file");
  if (!["http", "https", "file"].includes(scheme)) throw new UserError(`${scheme}: URLs are not supported`);
  return url;
}

function isWithin(text: string, range: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  if (ipaddr.isValid(range)) return ipaddr.process(range).toString() === address.toString();
  if (!ipaddr.isValidCIDR(range)) return false;
  const [network, bits] = ipaddr.parseCIDR(range);
  return network.kind() === address.kind() && address.match(network, bits);
}
