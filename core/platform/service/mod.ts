import { forThisSystem } from "../select.ts";
import { launchdPlist } from "./darwin.ts";
import { systemdUnit } from "./posix.ts";
import { windowsTask } from "./windows.ts";

/** A program that stays in the foreground, ends on SIGTERM and reloads on SIGHUP. */
export interface Service {
  /** One plain word. */
  name: string;
  description: string;
  words: readonly string[];
}

const WRITERS = { systemd: systemdUnit, launchd: launchdPlist, windows: windowsTask };

/** What keeps services running on some system. */
export type ServiceManager = keyof typeof WRITERS;

/** All of them. */
export const SERVICE_MANAGERS = Object.keys(WRITERS) as readonly ServiceManager[];

/** The file that makes a manager start a service at boot and again after a failure, with how to install it. */
export function describeService(service: Service, manager?: ServiceManager): string {
  const own = forThisSystem<ServiceManager>({ posix: "systemd", darwin: "launchd", windows: "windows" });
  return WRITERS[manager ?? own](service);
}
