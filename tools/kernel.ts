import { join } from "@std/path";
import { INPUT_END } from "../core/regex/layout.ts";
import { ROOT } from "./paths.ts";

/** Compiles the AssemblyScript in wasm/ to `output`. */
export async function compileKernel(output: string, usesSimd: boolean): Promise<void> {
  const { main } = await import("assemblyscript/asc");
  const { error, stderr } = await main([
    join(ROOT, "wasm", "kernel.ts"),
    ...["--outFile", output, "-O3", "--noAssert", "--runtime", "stub", "--use", "abort="],
    ...[usesSimd ? "--enable" : "--disable", "simd"],
    // The first kilobyte must stay zero: it is the row of the unknown state.
    ...["--memoryBase", "2048", "--initialMemory", String(Math.ceil(INPUT_END / 0x10000))],
  ]);
  if (error) throw new Error(`the kernel does not compile:\n${stderr.toString()}`);
}
