import { unlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { jobsHome } from "../../support/jobs_home.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { linkCommands, start } from "../../support/program.ts";
import { waitFor } from "../../support/wait.ts";

// The daemons see empty spools and none of the machine's own jobs, and they end with the namespace.
const NAMESPACES = ["--mount", "--propagation=private", "--net", "--pid", "--mount-proc", "--kill-child"];
const HIDE_SPOOLS = `set -e
for folder in /var/spool/cron /etc/cron.d /run; do mount -t tmpfs -o mode=755 none $folder; done
mount --bind /dev/null /etc/crontab
cd /var/spool/cron
install -d -m 1730 -g crontab crontabs
install -d -m 1770 -o daemon -g daemon atjobs atspool
install -m 600 -o daemon -g daemon /dev/null atjobs/.SEQ
cd "$OLDPWD"`;

const ARMS = 'ENV) echo "$TODAY in $PWD"; env >"$REPORTDIR/env" ;;\nFAIL) echo why; exit 9 ;;\nLATER) ;;';

/** Runs a script, with `bin/jobrun` as the only hint of the home, until a job has left `mail`. */
async function scheduled(script) {
  const jobs = jobsHome(ARMS);
  unlinkSync(jobs.path("bin/crontab"));
  linkCommands(jobs.path("bin"), ["jobrun", "jobstart"]);
  const line = `${jobs.path("bin/jobrun")} --quiet ENV FAIL LATER >${jobs.path("mail")} 2>&1`;
  const bare = ["env", "-i", "PATH=/usr/sbin:/usr/bin:/sbin:/bin", `LINE=${line}`];
  const { child, output } = start([...bare, "unshare", ...NAMESPACES, "sh", "-c", `${HIDE_SPOOLS}\n${script}`], {
    cwd: jobs.home,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  await waitFor(() => jobs.read("mail")?.includes("not started") || child.exitCode !== null);
  expect(jobs.read("mail") ?? output.stderr).toBe(
    "why\njobstart-ERROR: FAIL failed with exit code 9\njobstart-WARNING: not started: LATER\n",
  );
  expect(jobs.results()).toEqual(["ENV ok", "FAIL failed"]);
  expect(jobs.read("var/report/env")).not.toContain("OPSBOX");
  return jobs;
}

describe.runIf(hasPeers("cron", "crontab", "at", "atd", "unshare") && hasRoot())("with a bare environment", () => {
  test("cron starts jobs, and list reads its crontab", async () => {
    const { read } = await scheduled(`
      bin/jobstart list --json >before 2>&1
      printf '@reboot %s\\n15 3 29 feb * jobrun LATER\\n' "$LINE" | crontab -
      bin/jobstart list --json LATER >after
      cron -f`);
    expect(JSON.parse(read("before")).map(({ cron }) => cron)).toEqual([false, false, false]);
    expect(JSON.parse(read("after"))).toMatchObject([
      { queue: "Q01-J03", minute: "@reboot" },
      { queue: "Q02-J01", minute: "15", hour: "3", day: "29", month: "feb" },
    ]);
    expect(read("var/report/env")).toContain("LOGNAME=root\n");
  });

  test("at starts jobs", async () => {
    const { home, log } = await scheduled('echo "$LINE" | at -M now; atd -f');
    expect(log()).toContain(` in ${home}\n`);
  });
});
