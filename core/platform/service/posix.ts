import type { Service } from "./mod.ts";

/** A systemd unit. */
export function systemdUnit({ name, description, words: [program, ...args] }: Service): string {
  // Variables are expanded in the arguments, and not in the program's path.
  const words = [program, ...args.map((word) => word.replaceAll("$", "$$$$"))];
  return `# Save as /etc/systemd/system/${name}.service, then: systemctl enable --now ${name}
[Unit]
Description=${description}
After=local-fs.target network.target

[Service]
ExecStart=${words.map(quoted).join(" ")}
ExecReload=/bin/sh -c 'kill -HUP $MAINPID'
Restart=on-failure
RestartSec=5
KillMode=mixed

[Install]
WantedBy=multi-user.target
`;
}

function quoted(word: string): string {
  if (/^[\w@+:,./=-]+$/.test(word)) return word;
  return `"${word.replace(/["\\]/g, "\\$&").replaceAll("%", "%%").replaceAll("\n", "\\n")}"`;
}
