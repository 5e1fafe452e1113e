import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "@std/path";
import { outputOf, run } from "../program.ts";

// Wine 8 lacks the library from which Windows 10 programs take random numbers.
const PROCESS_PRNG = `#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return SystemFunction036(data, size); }`;

/** A new Windows 10 in a folder. Call `stop` before removing that. */
export class Wine {
  constructor(folder) {
    this.folder = folder;
    this.drive = join(folder, "wine", "drive_c");
    this.env = {
      WINEPREFIX: join(folder, "wine"),
      // Silent, but for a failure to lay out memory, which would pass for the program's own exit code 1.
      WINEDEBUG: "-all,err+virtual",
      // No .NET or browser to download, and no entries in this user's desktop menus.
      WINEDLLOVERRIDES: "mscoree,mshtml=;winemenubuilder.exe=d",
      LC_ALL: "C.UTF-8",
      DISPLAY: undefined,
      DO_NOT_TRACK: "1",
    };
    mkdirSync(this.env.WINEPREFIX);
    // Wine would otherwise shut down and boot again between two commands. It leaves by itself a minute after the last.
    run(["wineserver", "--persistent=60"], { env: this.env, stdio: "ignore" });
    this.run(["winecfg", "-v", "win10"]);
    const library = join(this.drive, "windows/system32/bcryptprimitives.dll");
    outputOf(["x86_64-w64-mingw32-gcc", "-shared", "-o", library, "-xc", "-", "-ladvapi32"], { input: PROCESS_PRNG });
  }

  pathOf(path) {
    return `Z:${path.replaceAll("/", "\\")}`;
  }

  /** Runs a Windows program. Its input and output are files, since the runtime cannot use Unix pipes under Wine. */
  run(words, { cwd = this.folder, env, input = "" } = {}) {
    const paths = ["stdin", "stdout", "stderr"].map((name) => join(this.folder, name));
    writeFileSync(paths[0], input);
    const stdio = paths.map((path, at) => openSync(path, at === 0 ? "r" : "w"));
    // A heap at a random address now and then covers a page that Wine needs, and Wine then cannot start.
    const command = ["setarch", "--addr-no-randomize", "wine", ...words];
    const { code } = run(command, { cwd, env: { ...env, HOME: this.folder, ...this.env }, stdio });
    stdio.forEach((fd) => closeSync(fd));
    return { code, stdout: readFileSync(paths[1], "utf8"), stderr: readFileSync(paths[2], "utf8") };
  }

  /** Ends the processes of this Wine prefix, and no others. */
  stop() {
    for (const flag of ["--kill", "--wait"]) run(["wineserver", flag], { env: this.env });
  }
}
