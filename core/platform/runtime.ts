/** What the executable's entry point offers of its runtime (tools/compile.ts). Node and Deno offer nothing. */
interface Controls {
  collectGarbage(): void;
  compileEagerly(): void;
  skipLastCompiler(): void;
}

const controls = (globalThis as { runtimeControls?: Controls }).runtimeControls;

/**
 * Collects garbage now, where the runtime allows it. The executable's collector sizes the garbage that it tolerates by
 * all memory in use, WASM included, which lets a long loop beside sql.js grow by 100 MB.
 */
export function collectGarbage(): void {
  controls?.collectGarbage();
}

/** Says that enough work follows for compiling to machine code to pay. Until then the executable puts that off. */
export function expectBulkWork(): void {
  controls?.compileEagerly();
}

/**
 * As `expectBulkWork`, for work that takes a fraction of a second. The code loaded so far is spared the last and
 * slowest of the runtime's compilers, which would only compete with it for the processor.
 */
export function expectBurstOfWork(): void {
  expectBulkWork();
  controls?.skipLastCompiler();
}
