/**
 * Collects garbage now, where the runtime allows it. The executable's collector sizes the garbage that it tolerates by
 * all memory in use, WASM included, which lets a long loop beside sql.js grow by 100 MB.
 */
export function collectGarbage(): void {
  (globalThis as { gc?: (isFull: boolean) => void }).gc?.(true);
}
