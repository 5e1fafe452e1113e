// X11 has no store for the clipboard: the process that owns it answers each paste, until another takes over.
import { Buffer } from "node:buffer";
import type { ClipboardContent } from "./mod.ts";
import { cards, X11Connection } from "./x11_connection.ts";

const REQUEST = { createWindow: 1, internAtom: 16, changeProperty: 18, setOwner: 22, getOwner: 23, sendEvent: 25 };
const EVENT = { selectionClear: 29, selectionRequest: 30, selectionNotify: 31 };
const ATOM = 4;
const STRING = 31;
const INPUT_ONLY = 2;
const APPEND = 2;
const LARGEST_PIECE = 16_000;

interface Offer {
  type: number;
  bits: 8 | 32;
  data: Buffer;
}

/** Owns the clipboard of `$DISPLAY`, calls `onHeld`, and returns when something else is copied. */
export async function holdClipboard({ text, html }: ClipboardContent, onHeld: () => void): Promise<void> {
  const server = await X11Connection.open(process.env.DISPLAY ?? "");
  const atom = (name: string): Promise<number> => server.ask(REQUEST.internAtom, cards(name.length), Buffer.from(name));
  const offers = new Map<number, Offer>();
  async function offer(name: string, data: Buffer, type?: number): Promise<void> {
    const target = await atom(name);
    offers.set(target, { type: type ?? target, bits: type === ATOM ? 32 : 8, data });
  }
  for (const name of ["UTF8_STRING", "text/plain;charset=utf-8", "text/plain"]) await offer(name, Buffer.from(text));
  await offer("STRING", Buffer.from(text.replace(/[^\x00-\xff]/gu, "?"), "latin1"), STRING);
  if (html !== undefined) await offer("text/html", Buffer.from(`<meta charset="utf-8">${html}`));
  await offer("TARGETS", cards(await atom("TARGETS"), ...offers.keys()), ATOM);

  const clipboard = await atom("CLIPBOARD");
  const window = server.ownId;
  server.send(REQUEST.createWindow, 0, cards(window, server.root, 0, 1 | 1 << 16, INPUT_ONLY << 16, 0, 0));
  server.send(REQUEST.setOwner, 0, cards(window, clipboard, 0));
  const isOwner = await server.ask(REQUEST.getOwner, cards(clipboard)) === window;
  onHeld();
  while (isOwner) {
    const event = await server.nextEvent();
    const kind = event[0] & 0x7f;
    if (kind === EVENT.selectionClear) return;
    if (kind === EVENT.selectionRequest) answer(server, event, offers);
  }
}

function answer(server: X11Connection, event: Buffer, offers: Map<number, Offer>): void {
  const [time, , requestor, selection, target, named] = [4, 8, 12, 16, 20, 24].map((at) => event.readUInt32LE(at));
  const offer = offers.get(target);
  const property = offer ? named || target : 0;
  for (let at = 0; offer && (at === 0 || at < offer.data.length); at += LARGEST_PIECE) {
    const piece = offer.data.subarray(at, at + LARGEST_PIECE);
    const header = cards(requestor, property, offer.type, offer.bits, piece.length * 8 / offer.bits);
    server.send(REQUEST.changeProperty, at === 0 ? 0 : APPEND, header, piece);
  }
  const notice = cards(EVENT.selectionNotify, time, requestor, selection, target, property, 0, 0);
  server.send(REQUEST.sendEvent, 0, cards(requestor, 0), notice);
}
