import { mkdirSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "@std/path";
import { findProgram } from "../../core/platform/programs.ts";
import { outputOf, start } from "./program.ts";
import { makeFolder, removeFolder, writeFiles } from "./temp.ts";
import { waitFor } from "./wait.ts";

/** A TCP port on loopback that was free a moment ago. */
export function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

/**
 * Starts a real sshd on loopback, whose sessions get `environment`. With `bin` first on the PATH, `ssh` reaches
 * this server under every host name, and nothing else.
 */
export async function startSshd(environment = {}) {
  const folder = makeFolder();
  const at = (name) => join(folder, name);
  const port = await freePort();
  for (const key of ["host", "user"]) outputOf(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", at(key)]);
  const variables = Object.entries(environment).map(([name, value]) => `"${name}=${value}"`).join(" ");
  writeFiles(folder, {
    sshd_config: `ListenAddress 127.0.0.1:${port}\nHostKey ${at("host")}\nAuthorizedKeysFile ${at("user.pub")}\n` +
      `PidFile none\nStrictModes no\nUsePAM no\nPasswordAuthentication no\n${variables && `SetEnv ${variables}`}\n`,
    ssh_config: `HostName 127.0.0.1\nPort ${port}\nIdentityFile ${at("user")}\nIdentitiesOnly yes\nBatchMode yes\n` +
      "StrictHostKeyChecking no\nUserKnownHostsFile /dev/null\nLogLevel ERROR\nKexAlgorithms curve25519-sha256\n",
    "bin/ssh": `#!/bin/sh\nexec ${findProgram("ssh")} -F ${at("ssh_config")} "$@"\n`,
  });
  outputOf(["chmod", "+x", at("bin/ssh")]);
  mkdirSync("/run/sshd", { recursive: true });
  const server = start([findProgram("sshd"), "-D", "-e", "-f", at("sshd_config")]);
  await waitFor(() => server.output.stderr.includes("Server listening"));
  return {
    port,
    bin: at("bin"),
    stop() {
      server.child.kill();
      removeFolder(folder);
    },
  };
}
