import type { SqlJsStatic } from "sql.js";
// The browser build behaves the same in every runtime, and loads no `node:` module.
import initSqlJs from "sql.js/dist/sql-wasm-browser.js";
import sqlWasm from "../../node_modules/sql.js/dist/sql-wasm-browser.wasm" with { type: "bytes" };

/** Instantiates the embedded SQLite. */
export function loadEngine(): Promise<SqlJsStatic> {
  return initSqlJs({ wasmBinary: sqlWasm as unknown as ArrayBuffer });
}
