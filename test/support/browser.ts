import { toFileUrl } from "@std/path";
import { chromium } from "playwright-core";
import { findProgram } from "../../core/platform/programs.ts";

/**
 * Opens a file in Chromium and passes the page to `action`, with the script errors and dialogs that it raised.
 * `options` are those of a Playwright context, such as `colorScheme` or `javaScriptEnabled`.
 */
export async function withPage(path, action, options = {}) {
  const browser = await chromium.launch({
    executablePath: findProgram("chromium"),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("dialog", (dialog) => {
      problems.push(`dialog: ${dialog.message()}`);
      return dialog.dismiss();
    });
    await page.goto(toFileUrl(path).href, { timeout: 120_000 });
    return await action(page, problems);
  } finally {
    await browser.close();
  }
}
