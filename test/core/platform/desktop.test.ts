import { Buffer } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { parseXml } from "@rgrove/parse-xml";
import { join } from "@std/path";
import { expect, test } from "vitest";
import { removeMenuFiles, writeMenuFiles } from "../../../core/platform/desktop/menu_files.ts";
import { quickActionFiles } from "../../../core/platform/desktop/quick_action.ts";
import { shellLink } from "../../../core/platform/desktop/shell_link.ts";
import { clipboardHtml } from "../../../core/platform/desktop/windows.ts";
import { outputOf } from "../../support/program.ts";
import { tempFolder } from "../../support/temp.ts";

test("the script of a Quick Action hands on its words and the selection intact", () => {
  const words = ["printf", "%s|", "it's <R&D> 100%"];
  const [info, workflow] = quickActionFiles({ name: "metadata", words, takes: "file" }, "/s").map(({ content }) =>
    content
  );
  expect(parseXml(info).root.text).toContain("runWorkflowAsService");
  const script = /COMMAND_STRING(.*)/.exec(parseXml(workflow).root.text)[1];
  expect(outputOf(["sh", "-c", script, "sh", "a & b.pdf", "Zürich $HOME"])).toBe(
    "it's <R&D> 100%|a & b.pdf|Zürich $HOME|",
  );
});

test("a menu file of another program is neither replaced nor removed", () => {
  const folder = tempFolder({ theirs: "their script" });
  const files = ["ours", "theirs"].map((name) => ({ path: join(folder, name), content: "opsbox" }));
  expect(writeMenuFiles(files).problem).toContain("theirs belongs to another program");
  expect(existsSync(files[0].path)).toBe(false);
  writeMenuFiles(files.slice(0, 1));
  expect(removeMenuFiles(files).changed).toEqual([files[0].path]);
  expect(readFileSync(files[1].path, "utf8")).toBe("their script");
});

test("the offsets in Windows' clipboard HTML count bytes", () => {
  const bytes = Buffer.from(clipboardHtml("<b>Zürich 東京</b>"));
  const offset = (name) => Number(new RegExp(`${name}:(\\d+)`).exec(bytes)[1]);
  expect(bytes.toString("utf8", offset("StartFragment"), offset("EndFragment"))).toBe("<b>Zürich 東京</b>");
  expect(bytes.toString("utf8", offset("StartHTML"), offset("EndHTML"))).toMatch(/^<html>.*<\/html>$/);
});

test("the sizes in a shortcut lead from its header to its arguments and its end", () => {
  const link = shellLink("C:\\Jürg\\opsbox.exe", "metadata --", "é");
  const linkInfo = 0x4c + 2 + link.readUInt16LE(0x4c);
  const strings = linkInfo + link.readUInt32LE(linkInfo);
  expect(link.toString("utf16le", linkInfo + link.readUInt32LE(linkInfo + 28), strings)).toBe(
    "C:\\Jürg\\opsbox.exe\0\0",
  );
  expect(link.toString("utf16le", strings)).toBe("\x01é\x0bmetadata --\0\0");
});
