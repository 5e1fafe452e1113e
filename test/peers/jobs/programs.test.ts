import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseZoneFile } from "../../../core/platform/zone/zone_file.ts";
import { withPage } from "../../support/browser.ts";
import { loggedRun } from "../../support/jobs.ts";
import { jobsHome } from "../../support/jobs_home.ts";
import { hasPeers, hasRoot } from "../../support/peers.ts";
import { OPSBOX, outputOf, run } from "../../support/program.ts";
import { TRICKY_BODIES } from "../../support/shell_bodies.ts";

function homeWithHistory() {
  const runs = [1000, 4000, 2000].map((milliseconds, n) => (
    { job: "A", milliseconds, start: Date.now() - (3 - n) * 86_400_000 }
  ));
  const jobs = jobsHome("A) # <img src=x onerror=alert(1)>\n;;\nB) false ;;", {
    crontab: "@daily jobrun B\n",
    files: { "var/log/jobstart.log": runs.map(loggedRun).join("") },
  });
  jobs.jobstart("B");
  return jobs;
}

test.runIf(hasPeers("/bin/bash"))("each tricky arm prints what bash prints for its body alone", () => {
  const { jobstart } = jobsHome(TRICKY_BODIES.map((body, at) => `J${at})\n${body}\n;;`).join("\n"));
  TRICKY_BODIES.forEach((body, at) => {
    const stdout = outputOf(["/bin/bash", "-c", body], { env: { JOBNAME: `J${at}` } });
    expect(jobstart(`J${at}`)).toEqual({ code: 0, stdout, stderr: "" });
  });
});

test.runIf(hasPeers("/bin/bash", "unshare") && hasRoot())("without bash, sh runs and checks the jobs", () => {
  const { options, write, path } = jobsHome('A) echo "[$BASH_VERSION]"; echo | set_exitcode 6 ;;');
  const hideBash = 'mount --bind /dev/null /bin/bash && exec "$0" jobstart A';
  const withoutBash = () =>
    run(["unshare", "--mount", "--propagation=private", "sh", "-c", hideBash, OPSBOX], options());
  expect(withoutBash()).toMatchObject({ code: 6, stdout: "[]\n" });
  write({ "etc/jobstart.lib": "\nfi\n" });
  expect(withoutBash()).toMatchObject({ code: 2, stderr: expect.stringContaining(`${path("etc/jobstart.lib")}:2: `) });
});

test.runIf(hasPeers("promtool"))("promtool accepts the metrics", () => {
  const input = homeWithHistory().jobstart("metrics").stdout;
  expect(input).toContain("jobstart_next_start_timestamp_seconds{");
  expect(run(["promtool", "check", "metrics"], { input })).toEqual({ code: 0, stdout: "", stderr: "" });
});

test.runIf(hasPeers("sqlite3"))("sqlite3 opens the index", () => {
  const { jobstart, path } = homeWithHistory();
  jobstart("stats");
  const sql = "PRAGMA integrity_check; PRAGMA user_version; SELECT sum(milliseconds) FROM runs WHERE job = 'A'";
  expect(outputOf(["sqlite3", path("var/cache/jobstart/jobstart.cache"), sql])).toBe("ok\n1\n7000\n");
});

test.runIf(hasPeers("chromium"))(
  "the report draws runs in order and durations to scale, and fits a phone",
  async () => {
    const { jobstart, path } = homeWithHistory();
    jobstart("report", "-o", "jobs.html");
    await withPage(path("jobs.html"), async (page, problems) => {
      const boxes = (label) =>
        page.locator(`[aria-label="${label}"] rect`).evaluateAll((all) =>
          all.map((each) => each.getBoundingClientRect())
        );
      const [first, second, third] = await boxes("Runs of A");
      expect(second.x - first.x).toBeGreaterThan(10);
      expect(third.x - second.x).toBeCloseTo(second.x - first.x, 0);
      const heights = (await boxes("Durations of A")).map(({ height }) => height);
      expect(heights.map((height) => Math.round(height / heights[0]))).toEqual([1, 4, 2]);
      expect(await page.innerText("body")).toContain("<img src=x onerror=alert(1)>");
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(400);
      expect(problems).toEqual([]);
    }, { viewport: { width: 400, height: 800 } });
  },
);

describe.runIf(hasPeers("/usr/share/zoneinfo/Europe/Zurich"))("the system's zone files", () => {
  test.each([
    "Europe/Zurich",
    "America/Santiago",
    "America/Nuuk",
    "Africa/Casablanca",
    "Pacific/Chatham",
    "Asia/Tokyo",
  ])(
    "give the time that date gives in %s",
    (TZ) => {
      const zone = parseZoneFile(readFileSync(`/usr/share/zoneinfo/${TZ}`));
      const seconds = Array.from({ length: 20_000 }, (_, at) => 1e9 + at * 90_001);
      const input = seconds.map((each) => `@${each}\n`).join("");
      const ours = seconds.map((each) => `${new Date((each + zone(each * 1000)) * 1000).toISOString().slice(0, 19)}\n`);
      expect(ours.join("")).toBe(outputOf(["date", "-f", "-", "+%FT%T"], { input, env: { TZ } }));
    },
  );
});
