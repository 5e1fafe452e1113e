import { Buffer } from "node:buffer";
import { createSocket } from "node:dgram";
import { connect, isIPv6 } from "node:net";
import { hostname } from "node:os";
import type { Config } from "../../../cli/config.ts";
import { causeOf, UserError } from "../../../cli/errors.ts";
import { sleep } from "../../../platform/sleep.ts";
import type { Call, Transport } from "./transport.ts";

/** What its configuration may set. */
export const SYSLOG_KEYS = ["HOST", "PORT", "PROTOCOL", "FACILITY", "FRAMING"];

const FACILITIES: Record<string, number> = {
  ...{ user: 1, mail: 2, daemon: 3, auth: 4, syslog: 5, cron: 9, authpriv: 10 },
  ...Object.fromEntries(Array.from({ length: 8 }, (_, at) => [`local${at}`, 16 + at])),
};
const SEVERITIES: Record<string, number> = { HIGH: 2, MEDIUM: 3, LOW: 4, EXCLUDE: 6, IGNORED: 6 };
const NOTICE = 5;
/** The enterprise number that RFC 5612 sets aside for those who have none. */
const STRUCTURED_DATA_ID = "lgcheckd@32473";
/** Collectors take about this much in one datagram. */
const DATAGRAM_BYTES = 8000;
/** A receiver's buffer holds few datagrams, and nothing tells us when it is full. */
const DATAGRAMS_BETWEEN_PAUSES = 20;
/** How long a collector that has everything gets to close its side. */
const CLOSE_MS = 500;

/** Every line as an RFC 5424 message, to a collector. */
export function syslogTransport(config: Config): Transport {
  const host = config.text("HOST")?.replace(/^\[(.*)\]$/, "$1");
  if (!host) throw new UserError(`set HOST in ${config.path}`);
  const port = config.integer("PORT", 1) ?? 514;
  if (port > 65_535) throw new UserError(`${config.path}: PORT must be at most 65535, not ${port}`);
  const isUdp = config.choice("PROTOCOL", ["tcp", "udp"]) === "udp";
  const countsOctets = config.choice("FRAMING", ["newline", "octets"]) === "octets";
  const facility = FACILITIES[config.choice("FACILITY", Object.keys(FACILITIES)) ?? "user"];
  const frame = (message: string): string => countsOctets ? `${Buffer.byteLength(message)} ${message}` : `${message}\n`;
  return {
    capacity: 2000,
    async send({ calls }, signal) {
      const sender = hostname().replace(/[^!-~]/g, "_");
      const messages = calls.map((call) => formatMessage(call, facility, sender));
      try {
        if (isUdp) await sendDatagrams(host, port, messages, signal);
        else await sendStream(host, port, messages.map(frame).join(""), signal);
      } catch (error) {
        throw new UserError(`${host} port ${port}: ${causeOf(error)}`);
      }
    },
  };
}

function formatMessage({ time, logfile, level, message }: Call, facility: number, sender: string): string {
  const quoted = (value: string): string => `"${value.replace(/["\\\]]/g, "\\$&").replace(/[\r\n]/g, " ")}"`;
  const priority = facility * 8 + (SEVERITIES[level] ?? NOTICE);
  const stamp = new Date(time * 1000).toISOString().replace(".000", "");
  const data = `[${STRUCTURED_DATA_ID} logfile=${quoted(logfile)} level=${quoted(level)}]`;
  const kind = level.replace(/[^!-~]/g, "_").slice(0, 32);
  return `<${priority}>1 ${stamp} ${sender} lgcheckd - ${kind} ${data} ${message.replace(/[\0\r]/g, " ")}`;
}

/** Syslog has no acknowledgement. An orderly close is the nearest thing, so each parcel has its own connection. */
function sendStream(host: string, port: number, text: string, signal: AbortSignal): Promise<void> {
  const socket = connect({ host, port });
  let timer: ReturnType<typeof setTimeout> | undefined;
  return new Promise<void>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    socket.on("error", reject).on("close", () => timer ? resolve() : reject(new Error("connection closed early")));
    socket.resume().end(text, () => timer = setTimeout(resolve, CLOSE_MS));
  }).finally(() => {
    clearTimeout(timer);
    socket.destroy();
  });
}

async function sendDatagrams(host: string, port: number, messages: string[], signal: AbortSignal): Promise<void> {
  const socket = createSocket(isIPv6(host) ? "udp6" : "udp4");
  const room = new Uint8Array(DATAGRAM_BYTES);
  try {
    for (const [index, message] of messages.entries()) {
      const datagram = room.slice(0, new TextEncoder().encodeInto(message, room).written);
      await new Promise<void>((resolve, reject) => {
        socket.removeAllListeners("error").on("error", reject);
        socket.send(datagram, port, host, (error) => error ? reject(error) : resolve());
      });
      signal.throwIfAborted();
      if ((index + 1) % DATAGRAMS_BETWEEN_PAUSES === 0) await sleep(1);
    }
  } finally {
    socket.close();
  }
}
