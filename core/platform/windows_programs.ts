import { Buffer } from "node:buffer";
import { join } from "@std/path";

/** The path of a program in System32. A bare name would be looked up in the current folder first. */
export function systemProgram(name: string): string {
  return join(process.env.SystemRoot ?? "C:\\Windows", "System32", name);
}

/** The command line that runs a PowerShell script. Encoding it keeps every quote away from argument parsing. */
export function powerShellCommand(script: string): [string, ...string[]] {
  const program = systemProgram("WindowsPowerShell\\v1.0\\powershell.exe");
  const encoded = Buffer.from(script, "utf16le").toString("base64");
  return [program, "-NoProfile", "-NonInteractive", "-EncodedCommand", encoded];
}
