import { join } from "@std/path";

/** The places of the daemon's files. */
export interface Layout {
  home: string;
  config: string;
  legacyConfig: string;
  environments: string;
  interfaces: string;
  interfaceConfigs: string;
  styles: string;
  state: string;
  database: string;
  journal: string;
  segments: string;
  requests: string;
  /** Held by whoever changes the state. */
  stateLock: string;
  reportLock: string;
}

/** Where things are in a home. */
export function layoutOf(home: string): Layout {
  const state = join(home, "var", "logcheckd", "state");
  return {
    home,
    config: join(home, "etc", "lgcheckd.cfg"),
    legacyConfig: join(home, "etc", "logcheckd.cfg"),
    environments: join(home, "etc", "server_environment.cfg"),
    interfaces: join(home, "lib", "logcheckd", "interface"),
    interfaceConfigs: join(home, "var", "logcheckd", "iconfig"),
    styles: join(home, "lib", "logcheckd", "style"),
    state,
    database: join(state, "state.db"),
    journal: join(state, "state.journal"),
    segments: join(state, "segments"),
    requests: join(state, "requests"),
    stateLock: join(state, "state.lock"),
    reportLock: join(state, "report.lock"),
  };
}
