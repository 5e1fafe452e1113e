import { propertyList } from "../property_list.ts";
import type { Service } from "./mod.ts";

/** A launchd property list. */
export function launchdPlist({ name, words }: Service): string {
  const label = `opsbox.${name}`;
  return propertyList(
    { Label: label, ProgramArguments: [...words], RunAtLoad: true, KeepAlive: { SuccessfulExit: false } },
    `Save as /Library/LaunchDaemons/${label}.plist, then: launchctl bootstrap system THAT_FILE`,
  );
}
