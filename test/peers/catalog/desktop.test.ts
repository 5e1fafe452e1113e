import { randomBytes } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "@std/path";
import { expect, onTestFinished, test } from "vitest";
import { library, page } from "../../support/catalog.ts";
import { hasPeers } from "../../support/peers.ts";
import { OPSBOX, outputOf, run, start } from "../../support/program.ts";
import { waitFor } from "../../support/wait.ts";

const ODD_NAME = "R&D 100% Zürich $HOME 'a' %F.html";
const PAGE = page("Brücke &lt;東京&gt;", "Ann Smith");

/** Starts an X server that wants a cookie, and returns the environment of its clients. */
async function startDisplay({ root }) {
  const XAUTHORITY = join(root, "Xauthority");
  const cookie = randomBytes(16).toString("hex");
  const allow = (display) => outputOf(["xauth", "-f", XAUTHORITY, "add", display, ".", cookie]);
  allow(":0");
  const server = start(["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-auth", XAUTHORITY]);
  onTestFinished(() => {
    server.child.kill();
    return server.finished;
  });
  const DISPLAY = `:${await waitFor(() => /^(\d+)\n/.exec(server.output.stdout)?.[1])}`;
  allow(DISPLAY);
  return { DISPLAY, XAUTHORITY, EDITOR: "true", HOME: root, LC_ALL: "C.UTF-8" };
}

test.runIf(hasPeers("Xvfb", "xauth", "xclip"))("closing the editor fills the clipboard as --copy says", async () => {
  const books = library({ "a.html": PAGE });
  const env = await startDisplay(books);
  const pasted = (...target) => outputOf(["xclip", "-selection", "clipboard", "-o", ...target], { env });
  const edit = (...args) =>
    expect(books.metadata([...args, "a.html"], { env })).toEqual({ code: 0, stdout: "", stderr: "" });
  const abstract = "many words ".repeat(4000).trim();
  books.metadata(["-s", "Ref=[K]", "-s", `Abstract=${abstract}`, "a.html"]);

  edit();
  expect(pasted()).toBe("[K] Ann Smith: Brücke <東京>");
  expect(pasted("-t", "TARGETS")).not.toContain("text/html");
  edit("--copy", "table");
  expect(pasted()).toMatch(/^Ref +: \[K\]\n(.{1,80}\n)+$/);
  expect(pasted("-t", "text/html")).toMatch(/<table[^]*<td>Brücke &lt;東京&gt;<\/td>[^]*<\/table>\n$/);
  edit("--copy", "wide");
  edit("--copy", "none");
  expect(pasted()).toContain(`Abstract : ${abstract}\n`);
});

test.runIf(hasPeers("Xvfb", "xauth", "zenity", "xdotool", "xclip"))(
  "without a file, the dialog asks for one",
  async () => {
    const books = library({ [ODD_NAME]: PAGE });
    const env = { ...await startDisplay(books), NO_AT_BRIDGE: "1", DBUS_SESSION_BUS_ADDRESS: "disabled:" };
    const { child, finished } = books.startMetadata(["--copy", "none"], { env });
    const xdotool = (...args) => run(["xdotool", ...args], { env }).stdout.trim();
    const dialog = await waitFor(() => xdotool("search", "--onlyvisible", "--class", "zenity").split("\n")[0]);
    const press = (...keys) => xdotool("windowfocus", dialog, "key", ...keys);
    // Selecting all of the location bar lets xclip read it.
    const locationAfter = (...keys) => {
      press(...keys, "ctrl+a");
      return run(["xclip", "-selection", "primary", "-o"], { env }).stdout;
    };
    // Early keys are lost. A slash opens the bar and can be repeated; a second Ctrl-L would close it.
    await waitFor(() => locationAfter("slash"));
    // The dialog's completion garbles typing, so the path is pasted.
    const path = books.path(ODD_NAME);
    run(["xclip", "-selection", "clipboard"], { env, input: path, stdio: ["pipe", "ignore", "ignore"] });
    await waitFor(() => locationAfter("ctrl+v") === path);
    await waitFor(() => {
      press("Return");
      return child.exitCode !== null;
    });
    expect(await finished).toMatchObject({ code: 0, stderr: "" });
    expect(books.read(`${ODD_NAME}.meta`)).toContain("Brücke");
  },
);

test.runIf(hasPeers("gio", "desktop-file-validate", "update-mime-database"))(
  "-i makes entries that hand on any name, and -u takes them away",
  async () => {
    const books = library({ [ODD_NAME]: PAGE, "second.html": page("Second") });
    const data = join(books.root, "data");
    const program = join(books.root, 'my "100%" $tools', "opsbox");
    mkdirSync(join(program, ".."));
    copyFileSync(OPSBOX, program);
    const options = books.options({
      env: { XDG_DATA_HOME: data, HOME: books.root, EDITOR: "true", LC_ALL: "C.UTF-8" },
    });
    for (const command of ["metadata", "bibliography"]) outputOf([program, command, "-i"], options);
    const entry = (name) => join(data, "applications", `opsbox-${name}.desktop`);
    expect(outputOf(["desktop-file-validate", entry("metadata"), entry("bibliography")])).toBe("");

    outputOf(["gio", "launch", entry("metadata"), books.path(ODD_NAME)], options);
    await waitFor(() => existsSync(books.path(`${ODD_NAME}.meta`)));
    outputOf([join(data, "nautilus", "scripts", "metadata"), "second.html"], options);
    outputOf(["gio", "launch", entry("bibliography"), books.folder], options);
    await waitFor(() => existsSync(books.path("_BIBLIOGRAPHY.html")));
    expect(books.read("_BIBLIOGRAPHY.html")).toContain("2 documents");
    const type = /content-type: (.*)/.exec(outputOf(["gio", "info", books.path("second.html.meta")], options))[1];
    expect(outputOf(["gio", "mime", type], options)).toMatch(/^Default application.*: opsbox-metadata\.desktop/);

    for (const command of ["metadata", "bibliography"]) outputOf([program, command, "-u"], options);
    expect(readdirSync(data, { recursive: true }).filter((path) => /opsbox|scripts\//.test(path))).toEqual([]);
  },
);
