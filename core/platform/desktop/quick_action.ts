import { join } from "@std/path";
import { propertyList } from "../property_list.ts";
import { forwardingCommand, type MenuFile } from "./menu_files.ts";
import type { MenuEntry } from "./mod.ts";

/** The Automator workflow that the Finder shows as a Quick Action, below the user's `Services` folder. */
export function quickActionFiles({ name, words, takes }: MenuEntry, services: string): MenuFile[] {
  const contents = join(services, `${name}.workflow`, "Contents");
  const service = {
    NSMenuItem: { default: name },
    NSMessage: "runWorkflowAsService",
    NSIconName: "NSActionTemplate",
    NSRequiredContext: { NSApplicationIdentifier: "com.apple.finder" },
    NSSendFileTypes: [takes === "folder" ? "public.folder" : "public.item"],
  };
  const strings = { Container: "List", Types: ["com.apple.cocoa.string"] };
  const action = {
    ActionBundlePath: "/System/Library/Automator/Run Shell Script.action",
    ActionName: "Run Shell Script",
    // The input method 1 passes the selection as arguments.
    ActionParameters: {
      COMMAND_STRING: forwardingCommand(words),
      CheckedForUserDefaultShell: true,
      inputMethod: 1,
      shell: "/bin/sh",
      source: "",
    },
    AMAccepts: { ...strings, Optional: true },
    AMProvides: strings,
    AMActionVersion: "2.0.3",
    BundleIdentifier: "com.apple.RunShellScript",
    "Class Name": "RunShellScriptAction",
  };
  const workflowMetaData = {
    presentationMode: 15,
    serviceApplicationBundleID: "com.apple.finder",
    serviceInputTypeIdentifier: `com.apple.Automator.fileSystemObject${takes === "folder" ? ".folder" : ""}`,
    serviceOutputTypeIdentifier: "com.apple.Automator.nothing",
    workflowTypeIdentifier: "com.apple.Automator.servicesMenu",
  };
  return [
    {
      path: join(contents, "Info.plist"),
      content: propertyList({ CFBundleIdentifier: `opsbox.${name}`, NSServices: [service] }),
    },
    {
      path: join(contents, "document.wflow"),
      content: propertyList({ AMDocumentVersion: "2", actions: [{ action }], connectors: {}, workflowMetaData }),
    },
  ];
}
