import { cpSync } from "node:fs";
import { join } from "@std/path";
import { describe, expect, test } from "vitest";
import { withPage } from "../../support/browser.ts";
import { hasPeers } from "../../support/peers.ts";
import { OPSBOX, outputOf } from "../../support/program.ts";
import { EXAMPLES, script, TRICKY_LINES } from "../../support/runbooks.ts";
import { tempFolder } from "../../support/temp.ts";

const ODD_NAME = `9:"><img src=x onerror=alert(1)> #%ü`;

function makeBook() {
  const folder = tempFolder({ [ODD_NAME]: script(...TRICKY_LINES.map((line) => `O: ${line}`)) });
  cpSync(EXAMPLES, folder, { recursive: true });
  outputOf([OPSBOX, "doc", "--book", folder, "-o", join(folder, "book.html")]);
  return join(folder, "book.html");
}

const visibleNames = (page) => page.locator("article:visible h2 b").allTextContents();

describe.runIf(hasPeers("chromium"))("the handbook in Chromium", () => {
  test("navigates, searches, and prints whole", () =>
    withPage(makeBook(), async (page, problems) => {
      const all = await visibleNames(page);
      expect(all).toHaveLength(9);
      expect(await page.evaluate(() => performance.getEntriesByType("resource").length)).toBe(0);

      await page.locator("nav a", { hasText: ODD_NAME }).click();
      expect(await page.locator(":target pre").textContent()).toBe(TRICKY_LINES.join("\n"));

      await page.keyboard.press("/");
      await page.keyboard.type("JOURNAL midnight");
      expect(await visibleNames(page)).toEqual(["2:restore"]);
      expect(await page.locator("nav a:visible b").allTextContents()).toEqual(["2:database", "2:restore"]);
      await page.fill("#search", "zurich");
      expect(await visibleNames(page)).toEqual([ODD_NAME]);

      await page.emulateMedia({ media: "print" });
      expect([await visibleNames(page), await page.isVisible("#search")]).toEqual([all, false]);
      expect(problems).toEqual([]);
    }));

  test("can be read on a phone without scripts", () =>
    withPage(makeBook(), async (page) => {
      expect(await page.getByText("extension 4100").isVisible()).toBe(true);
      expect(await page.isVisible("#search")).toBe(false);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(400);
    }, { javaScriptEnabled: false, viewport: { width: 400, height: 800 } }));
});
