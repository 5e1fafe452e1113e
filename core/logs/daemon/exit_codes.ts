/** The exit codes of `lgcheckd`, beside those of usage and version. */
export const EXIT = { ok: 0, noConfig: 1, failure: 2, running: 14, notRunning: 15, shuttingDown: 18 } as const;
