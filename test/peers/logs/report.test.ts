import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { withPage } from "../../support/browser.ts";
import { hasPeers } from "../../support/peers.ts";
import { OPSBOX, outputOf, ROOT } from "../../support/program.ts";
import { tempFolder } from "../../support/temp.ts";

const MARKUP = `ERROR </pre><script>alert(1)</script><img src=x onerror="alert(2)"> &amp; \x1b[31m`;
const SHOWN = MARKUP.replace("\x1b", "\\x1b");

function report() {
  const cwd = tempFolder({ "<b>odd.log": `${MARKUP}\n`, "quiet.log": "all calm\n" });
  outputOf([OPSBOX, "lgcheck", "-o", "r.html", join(ROOT, "examples", "logs"), "<b>odd.log", "quiet.log"], { cwd });
  return join(cwd, "r.html");
}

const background = (page) => page.evaluate(() => getComputedStyle(document.body).backgroundColor);

describe.runIf(hasPeers("chromium"))("in Chromium", () => {
  test("the report has its sections, working links, a chart and a filter, and loads nothing else", () =>
    withPage(report(), async (page, problems) => {
      expect(await page.locator("h2").allTextContents()).toEqual(["General", "Overview", "Logfiles"]);
      const links = await page.locator(".overview a").evaluateAll((all) =>
        all.map(({ hash }) => !!document.querySelector(hash))
      );
      expect(links.length).toBeGreaterThan(10);
      expect(links).not.toContain(false);
      expect((await page.locator(".chart i").first().boundingBox()).height).toBeGreaterThan(0);

      await page.fill("#filter", "FAILED password medium");
      const visible = page.locator(".finding:visible");
      expect(await visible.locator("summary").allTextContents()).toEqual([
        expect.stringMatching(/64×.*invalid user <\*>.*first 2026-03-09/),
      ]);
      await visible.locator("summary").click();
      expect(await visible.locator("pre").innerText()).toContain("and 54 more lines");

      expect(await page.evaluate(() => performance.getEntriesByType("resource").length)).toBe(0);
      expect(problems).toEqual([]);
    }));

  test("log text and file names stay text", () =>
    withPage(report(), async (page, problems) => {
      const section = page.locator("section", { hasText: "<b>odd.log" });
      expect(await section.locator("pre").textContent()).toContain(SHOWN);
      expect([await page.locator("img").count(), problems]).toEqual([0, []]);
    }));

  test("it has a light and a dark style", () =>
    withPage(report(), async (page) => {
      const brightness = async (colorScheme) => {
        await page.emulateMedia({ colorScheme });
        return Number(/\d+/.exec(await background(page))[0]);
      };
      expect(await brightness("light")).toBeGreaterThan(200);
      expect(await brightness("dark")).toBeLessThan(60);
    }));

  test("without JavaScript the findings open, and there is no dead filter box", () =>
    withPage(report(), async (page) => {
      await page.locator("summary").first().click();
      expect([await page.locator("pre").first().isVisible(), await page.locator("input").count()]).toEqual([true, 0]);
    }, { javaScriptEnabled: false }));
});

test.runIf(hasPeers("lynx"))("lynx shows the table, the findings and their lines", () => {
  const text = outputOf(["lynx", "-dump", "-nolist", "-width=200", "-display_charset=utf-8", report()]);
  expect(text).toMatch(/auth\.log +15 +64 +27 +60 +0/);
  expect(text).toMatch(/HIGH 14× sshd\[<\*>\]: Failed password for root.*\n.*first 2026-03-09.*\n+ +\d+ +2026-03-09T/);
  expect(text).toContain(SHOWN);
  expect(text).toContain("<no pattern matches>");
  expect(text).not.toMatch(/\x1b|querySelector|font-family/);
});
