import kernelBytes from "../../dist/kernel.wasm" with { type: "bytes" };
import scalarKernelBytes from "../../dist/kernel_scalar.wasm" with { type: "bytes" };
import { strayCharacter } from "../text/decode.ts";
import type { Automaton } from "./automaton.ts";
import { NODE_FIELDS, SET_WORDS } from "./layout.ts";

/** The exports of wasm/kernel.ts. */
export interface Kernel {
  memory: WebAssembly.Memory;
  nodes: { value: number };
  sets: { value: number };
  resumeAt: { value: number };
  resets: { value: number };
  prepare(nodeCount: number, setCount: number, ruleCount: number, entry: number, wordSet: number, states: number): void;
  scan(from: number, to: number): number;
  firstMatch(line: number, floor: number): number;
}

let module: WebAssembly.Module | undefined;

/** A new instance of the kernel that runs this automaton with room for `cachedStates`. Its memory never grows. */
export function loadKernel({ nodes, entry, ruleCount }: Automaton, cachedStates: number): Kernel {
  module ??= new WebAssembly.Module(WebAssembly.validate(kernelBytes) ? kernelBytes : scalarKernelBytes);
  const host = { strayCharacter, setHas: (set: number, codePoint: number) => nodes.sets[set].has(codePoint) };
  const kernel = new WebAssembly.Instance(module, { host }).exports as unknown as Kernel;
  kernel.prepare(nodes.count, nodes.sets.length, ruleCount, entry, nodes.wordSet, cachedStates);
  const words = new Int32Array(kernel.memory.buffer);
  words.set(nodes.fields.subarray(0, nodes.count * NODE_FIELDS), kernel.nodes.value / 4);
  nodes.sets.forEach(({ bitmap }, index) => words.set(bitmap, kernel.sets.value / 4 + index * SET_WORDS));
  return kernel;
}
