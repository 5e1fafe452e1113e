// pdf.js is as large as the rest of the suite. Built apart and embedded deflated, it costs other commands no time at
// their start, and it is not bundled and compiled again with every change.
import { readFileSync, writeFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { build, type Plugin } from "esbuild";
import { ROOT } from "./paths.ts";

/** The source that is bundled. */
export const PDF_ENTRY = `
  if (typeof Iterator === "undefined") {
    // Node 20 lacks these.
    require("core-js/actual/iterator");
    require("core-js/actual/set");
    require("core-js/actual/array-buffer/transfer-to-fixed-length");
  }
  module.exports = require("./node_modules/unpdf/dist/pdfjs.mjs");`;

// pdf.js has no limit on decompression. These edits send all of it past `reserve`, which the caller provides.
const EDITS = [
  ["for(;n<e;)n*=2;let r=new Uint8Array(n);", "for(;n<e;)n*=2;reserve(n-t.byteLength);let r=new Uint8Array(n);"],
  // Where the runtime's own decompressor fails, pdf.js uses the one above.
  ["try{let{readable:n,writable:r}=new DecompressionStream(e)", "try{throw 0;let n,r"],
  // Its Brotli decoder has buffers of its own, so such streams count as unknown.
  ["case`BrotliDecode`:return", "case null:return"],
];

const limitDecompression: Plugin = {
  name: "limit-decompression",
  setup(bundler) {
    bundler.onLoad({ filter: /pdfjs\.mjs$/ }, ({ path }) => ({
      contents: EDITS.reduce((source, [old, replacement]) => {
        if (source.split(old).length !== 2) throw new Error(`pdf.js has changed: it must contain '${old}' once`);
        return source.replace(old, replacement);
      }, readFileSync(path, "utf8")),
    }));
  },
};

/** Writes the deflated body of a function that takes `reserve` and returns pdf.js. */
export async function packPdfLibrary(output: string): Promise<void> {
  const { outputFiles } = await build({
    stdin: { contents: PDF_ENTRY, resolveDir: ROOT },
    absWorkingDir: ROOT,
    plugins: [limitDecompression],
    bundle: true,
    format: "iife",
    globalName: "library",
    footer: { js: "return library;" },
    target: "node20",
    minifyWhitespace: true,
    legalComments: "none",
    logLevel: "error",
    write: false,
  });
  writeFileSync(output, deflateRawSync(outputFiles[0].contents, { level: 9 }));
}
