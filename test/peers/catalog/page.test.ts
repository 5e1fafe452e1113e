import { toFileUrl } from "@std/path";
import { expect, test } from "vitest";
import { withPage } from "../../support/browser.ts";
import { library, page } from "../../support/catalog.ts";
import { hasPeers } from "../../support/peers.ts";

const MARKUP = '</script><img src=x onerror="alert(1)">';

test.runIf(hasPeers("chromium"))("the bibliography searches, sorts and leads to the documents", async () => {
  const books = library({
    "a #1 100%.html": page("Zürich", "Bo van Young"),
    "b.html": page("apple", "Zoe Adams"),
    "c.html": page("c"),
  });
  books.metadata(["-s", "Date=04.2022", "-s", "Abstract=hidden treasure", "a #1 100%.html"]);
  books.metadata(["-s", "Date=1999", "b.html"]);
  books.metadata(["-s", `Title=${MARKUP}`, "-s", "Source=javascript:alert(1)", "c.html"]);
  books.bibliography(["-n", "."]);
  await withPage(books.path("_BIBLIOGRAPHY.html"), async (tab, problems) => {
    const titles = () => tab.locator("tbody tr:visible .title").allTextContents();
    const sortedBy = async (name) => {
      await tab.getByRole("button", { name }).click();
      return titles();
    };
    expect(await sortedBy("Title")).toEqual([MARKUP, "apple", "Zürich"]);
    expect(await sortedBy("Author")).toEqual(["apple", "Zürich", MARKUP]);
    await sortedBy("Date");
    expect(await sortedBy("Date")).toEqual(["Zürich", "apple", MARKUP]);
    expect(await tab.locator("img, a[href^=javascript]").count()).toBe(0);
    await tab.fill("#search", "TREASURE zurich");
    expect([await titles(), await tab.textContent("#count")]).toEqual([["Zürich"], "1 of 3 documents"]);
    await tab.getByRole("link", { name: "Zürich" }).click();
    await tab.waitForURL(toFileUrl(books.path("a #1 100%.html")).href);
    expect([await tab.title(), problems]).toEqual(["Zürich", []]);
  });
});
