import { join } from "@std/path";
import { forwardingCommand, type MenuFile } from "./menu_files.ts";
import type { MenuEntry } from "./mod.ts";

const META_TYPE = "text/x-opsbox-meta";
const META_TYPE_DEFINITION = `<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="${META_TYPE}">
    <comment>Document description</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.meta"/>
  </mime-type>
</mime-info>
`;

/** One word of an `Exec` line: quoted as an argument, then escaped as a string. */
function execWord(word: string): string {
  const quoted = /^[\w/.+=-]+$/.test(word) ? word : `"${word.replace(/["`$\\]/g, "\\$&")}"`;
  return quoted.replaceAll("\\", "\\\\").replaceAll("\n", "\\n").replaceAll("%", "%%");
}

/**
 * The desktop entry, and the "send to" entries of Thunar, Dolphin and Nautilus, below the user's data folder. The
 * desktop entry claims no type but `.meta`: it might otherwise become the program that opens every PDF.
 */
export function freedesktopFiles({ name, summary, words, takes, opensMetaFiles }: MenuEntry, data: string): MenuFile[] {
  const file = `opsbox-${name}.desktop`;
  // GLib looks for the program before it turns `%%` back into `%`.
  const launch = words[0].includes("%") ? ["/bin/sh", "-c", 'exec "$@"', "sh", ...words] : words;
  const exec = `Exec=${launch.map(execWord).join(" ")} %F\n`;
  const application = `[Desktop Entry]\nType=Application\nName=${name}\nComment=${summary}\n${exec}` +
    "Icon=document-properties\nTerminal=false\nCategories=Office;\n";
  const selection = takes === "folder" ? "inode/directory" : "application/octet-stream";
  return [
    {
      path: join(data, "applications", file),
      content: application + (opensMetaFiles ? `MimeType=${META_TYPE};\n` : ""),
    },
    { path: join(data, "Thunar", "sendto", file), content: application },
    {
      path: join(data, "kio", "servicemenus", file),
      content:
        `[Desktop Entry]\nType=Service\nMimeType=${selection};\nActions=run\n\n[Desktop Action run]\nName=${name}\n${exec}`,
      isExecutable: true,
    },
    {
      path: join(data, "nautilus", "scripts", name),
      content: `#!/bin/sh\n${forwardingCommand(words)}\n`,
      isExecutable: true,
    },
    ...opensMetaFiles
      ? [{ path: join(data, "mime", "packages", "opsbox-meta.xml"), content: META_TYPE_DEFINITION }]
      : [],
  ];
}
