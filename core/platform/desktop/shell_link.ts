// A Windows shortcut, as [MS-SHLLINK] lays it out. Writing it ourselves needs neither PowerShell nor a script host.
import { Buffer } from "node:buffer";

const SHELL_LINK = "0114020000000000c000000000000046";
const MY_COMPUTER = "1f50e04fd020ea3a6910a2d808002b30309d";
const FLAGS = { idList: 0x1, linkInfo: 0x2, name: 0x4, arguments: 0x20, unicode: 0x80, targetBlock: 0x200 };

function numbers(size: 2 | 4, ...values: number[]): Buffer {
  return Buffer.from((size === 2 ? Uint16Array : Uint32Array).from(values).buffer);
}

const wide = (text: string): Buffer => Buffer.from(`${text}\0`, "utf16le");
const narrow = (text: string): Buffer => Buffer.from(`${text.replace(/[^ -~]/g, "?")}\0`, "latin1");
const counted = (text: string): Buffer => Buffer.concat([numbers(2, text.length), Buffer.from(text, "utf16le")]);

/** The way to a file through the shell's folders, which Explorer needs to hand dropped files to it. */
function idList(target: string): Buffer {
  const [drive, ...names] = target.split("\\");
  const items = [
    Buffer.from(MY_COMPUTER, "hex"),
    Buffer.concat([Buffer.from([0x2f]), narrow(`${drive}\\`)], 23),
    ...names.map((name, at) => {
      const isFile = at === names.length - 1;
      const isAscii = /^[ -~]*$/.test(name);
      const type = (isFile ? 0x32 : 0x31) | (isAscii ? 0 : 0x4);
      // After the type come a size and a time, both unknown, and the attributes.
      const item = Buffer.concat([numbers(2, type, 0, 0, 0, 0, isFile ? 0x20 : 0x10), (isAscii ? narrow : wide)(name)]);
      return Buffer.concat([item], (item.length + 3) & ~1);
    }),
  ];
  const list = Buffer.concat([...items.flatMap((item) => [numbers(2, item.length + 2), item]), numbers(2, 0)]);
  return Buffer.concat([numbers(2, list.length), list]);
}

/** The path of a file on a local drive. */
function linkInfo(target: string): Buffer {
  const headerSize = 0x24;
  const volume = Buffer.concat([numbers(4, 0x11, 3, 0, 0x10), narrow("")]);
  const parts = [volume, narrow(target), narrow(""), wide(target), wide("")];
  const [volumeAt, pathAt, suffixAt, widePathAt, wideSuffixAt, size] = [0, 1, 2, 3, 4, 5]
    .map((count) => headerSize + Buffer.concat(parts.slice(0, count)).length);
  return Buffer.concat([
    numbers(4, size, headerSize, 1, volumeAt, pathAt, 0, suffixAt, widePathAt, wideSuffixAt),
    ...parts,
  ]);
}

/** The path of a file anywhere, such as on a share. */
function targetBlock(target: string): Buffer {
  return Buffer.concat([
    numbers(4, 0x314, 0xa0000001),
    Buffer.concat([narrow(target)], 260),
    Buffer.concat([wide(target)], 520),
  ]);
}

/** The bytes of a `.lnk` file that starts a program with a command line. */
export function shellLink(target: string, commandLine: string, description: string): Buffer {
  const isOnDrive = /^[a-z]:\\/i.test(target);
  const flags = FLAGS.name | FLAGS.arguments | FLAGS.unicode |
    (isOnDrive ? FLAGS.idList | FLAGS.linkInfo : FLAGS.targetBlock);
  const header = Buffer.concat([numbers(4, 0x4c), Buffer.from(SHELL_LINK, "hex"), numbers(4, flags, 0x20)], 0x4c);
  header.writeUInt32LE(1, 0x3c); // Show a normal window.
  return Buffer.concat([
    header,
    ...isOnDrive ? [idList(target), linkInfo(target)] : [],
    counted(description),
    counted(commandLine),
    ...isOnDrive ? [] : [targetBlock(target)],
    numbers(4, 0),
  ]);
}
