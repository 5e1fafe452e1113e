import { join } from "@std/path";
import { installing, type Launcher } from "../platform/install/mod.ts";
import { isCompiled, programWords } from "../platform/invocation.ts";
import { completionScript } from "./completion/scripts.ts";
import type { InstalledFile } from "./installed_file.ts";
import { manPage } from "./man_page.ts";
import type { Suite } from "./suite.ts";

/** Where each file of an installation goes. */
export class Layout {
  readonly bin: string;
  readonly powerShellScript: string;

  constructor(readonly prefix: string, private readonly suite: Suite) {
    this.bin = join(prefix, "bin");
    this.powerShellScript = join(prefix, "share", "opsbox", "completions.ps1");
  }

  /** What makes `name` a command. An executable is copied, since a download does not stay; a script has its place. */
  launchers(name: string): InstalledFile[] {
    const inBin = (launcher: Launcher): InstalledFile => ({ ...launcher, path: join(this.bin, launcher.fileName) });
    if (name !== "opsbox") return installing.launchers(name).map(inBin);
    if (isCompiled) return [{ path: join(this.bin, installing.executable), copyOf: process.execPath }];
    return installing.scriptLaunchers(programWords()).map(inBin);
  }

  /** The man pages and completions of these commands. */
  companions(names: readonly string[]): InstalledFile[] {
    const share = join(this.prefix, "share");
    const script = (path: string, shell: string, served: readonly string[]): InstalledFile => {
      return { path, text: completionScript(shell, served), commentSign: "#" };
    };
    const powerShell = script(this.powerShellScript, "powershell", names);
    if (!installing.hasUnixShare) return [powerShell];
    return [
      ...names.flatMap((name) => [
        { path: join(share, "man", "man1", `${name}.1`), text: manPage(this.suite.find(name)!), commentSign: '.\\"' },
        script(join(share, "bash-completion", "completions", name), "bash", [name]),
        script(join(share, "fish", "vendor_completions.d", `${name}.fish`), "fish", [name]),
      ]),
      script(join(share, "zsh", "site-functions", "_opsbox"), "zsh", names),
      powerShell,
    ];
  }
}
