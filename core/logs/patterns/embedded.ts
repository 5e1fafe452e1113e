import auth from "./embedded/auth.pattern" with { type: "text" };
import cron from "./embedded/cron.pattern" with { type: "text" };
import everything from "./embedded/default.pattern" with { type: "text" };
import generic from "./embedded/generic.pattern" with { type: "text" };
import kernel from "./embedded/kernel.pattern" with { type: "text" };
import lgcheckd from "./embedded/lgcheckd.pattern" with { type: "text" };
import su from "./embedded/su.pattern" with { type: "text" };
import syslog from "./embedded/syslog.pattern" with { type: "text" };
import web from "./embedded/web.pattern" with { type: "text" };

/** The pattern files inside the executable, by name. */
export const EMBEDDED_PATTERNS: ReadonlyMap<string, string> = new Map(
  Object.entries({ auth, cron, default: everything, generic, kernel, lgcheckd, su, syslog, web }),
);
