import { randomBytes } from "node:crypto";
import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "@std/path";
import { outputOf, run, start } from "./program.ts";
import { makeFolder, removeFolder, writeFiles } from "./temp.ts";
import { waitFor } from "./wait.ts";

// An address kept for documentation. Without one besides loopback, Slurm's name look-up fails.
const ADDRESS = "192.0.2.1";

/**
 * Starts munged, slurmctld and slurmd in a network namespace of their own, with the partition `compute` and one
 * licence `solver`. A command reaches them with `prefix` before it and `env` set.
 */
export async function startSlurm() {
  const folder = makeFolder();
  const at = (name) => join(folder, name);
  const host = hostname().split(".")[0];
  chmodSync(folder, 0o755);
  for (const name of ["state", "spool"]) mkdirSync(at(name));
  writeFileSync(at("key"), randomBytes(128), { mode: 0o400 });
  const settings = [
    `ClusterName=test SlurmctldHost=${host}(${ADDRESS}) SlurmUser=root MailProg=/bin/true`,
    `AuthType=auth/munge AuthInfo=socket=${at("munge")} MpiDefault=none`,
    `StateSaveLocation=${at("state")} SlurmdSpoolDir=${at("spool")}`,
    `SlurmctldPidFile=${at("slurmctld.pid")} SlurmdPidFile=${at("slurmd.pid")}`,
    `SlurmctldLogFile=${at("slurmctld.log")} SlurmdLogFile=${at("slurmd.log")}`,
    "ProctrackType=proctrack/linuxproc TaskPlugin=task/none SelectType=select/cons_tres SelectTypeParameters=CR_CPU",
    "SlurmdParameters=config_overrides ReturnToService=2 KillWait=2 Licenses=solver:1",
    "SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0",
  ].flatMap((line) => line.split(" "));
  const machines = [`NodeName=${host} NodeAddr=${ADDRESS} CPUs=4`, `PartitionName=compute Nodes=${host} State=UP`];
  writeFiles(folder, { "slurm.conf": [...settings, ...machines, ""].join("\n") });

  const network = `ip link set lo up; ip link add v0 type veth peer name v1; ip address add ${ADDRESS}/24 dev v0;
    ip link set v0 up; ip link set v1 up; echo ready; exec cat`;
  const holder = start(["unshare", "-n", "sh", "-ec", network]);
  await waitFor(() => holder.output.stdout);
  const prefix = ["nsenter", `--net=/proc/${holder.child.pid}/ns/net`];
  const env = { SLURM_CONF: at("slurm.conf") };
  const daemon = (...words) => start([...prefix, ...words], { env });
  const munge = ["socket=munge", "key-file=key", "pid-file=munge.pid", "seed-file=seed"]
    .map((option) => `--${option.replace("=", `=${folder}/`)}`);
  const daemons = [daemon("munged", "--foreground", "--force", ...munge)];
  await waitFor(() => run(["munge", "-n", "-S", at("munge")]).code === 0);
  daemons.push(daemon("slurmctld", "-D"), daemon("slurmd", "-D"));
  const slurm = {
    prefix,
    env,
    call: (...words) => outputOf([...prefix, ...words], { env }).trim(),
    async stop() {
      for (const { child, finished } of [...daemons.reverse(), holder]) {
        child.kill();
        await finished;
      }
      removeFolder(folder);
    },
  };
  await waitFor(() => run([...prefix, "sinfo", "-ho", "%T"], { env }).stdout.includes("idle")).catch(async () => {
    await slurm.stop();
    throw new Error(`Slurm did not come up:\n${daemons.map(({ output }) => output.stderr).join("\n")}`);
  });
  return slurm;
}
