// Picks the kernel build that the engine can run, and instantiates it.
import { decodeBase64 } from '../core/base64.js';
import { EquiscatterError } from '../core/errors.js';
import { Arena } from './arena.js';
import probe from './generated/probe.js';

export type SimdBuild = 'plain' | 'relaxed';

/** A module of `generated/`: both builds in base64. */
export type KernelBinaries = Record<SimdBuild, string>;

export interface KernelInstance<Exports> {
  kernels: Exports;
  arena: Arena;
}

function detectBuild(): SimdBuild {
  if (typeof WebAssembly !== 'object' || !WebAssembly.validate(decodeBase64(probe.plain))) {
    throw new EquiscatterError('no-simd', 'This JavaScript engine lacks WebAssembly SIMD.');
  }
  const binary = decodeBase64(probe.relaxed);
  if (!WebAssembly.validate(binary)) return 'plain';
  // Drafts of relaxed SIMD gave the same opcodes another operand order, so validating is not enough.
  const { multiplyAdd, multiplySubtract } = new WebAssembly.Instance(new WebAssembly.Module(binary))
    .exports as Record<string, (a: number, b: number, c: number) => number>;
  return multiplyAdd(2, 3, 7) === 13 && multiplySubtract(2, 3, 7) === 1 ? 'relaxed' : 'plain';
}

let detected: SimdBuild | undefined;

/** The build in use: `relaxed` where the engine has fused multiply-add, else `plain`. */
export function simdBuild(): SimdBuild {
  return (detected ??= detectBuild());
}

const compiled = new Map<string, Promise<WebAssembly.Module>>();

/** Compiles once, but gives each caller its own memory, which is freed with the instance. */
export async function instantiate<Exports>(
  binaries: KernelBinaries,
  build: SimdBuild = simdBuild(),
): Promise<KernelInstance<Exports>> {
  const source = binaries[build];
  let module = compiled.get(source);
  if (!module) compiled.set(source, (module = WebAssembly.compile(decodeBase64(source))));
  const { exports } = await WebAssembly.instantiate(await module);
  const base = (exports.heapBase as () => number)();
  return {
    kernels: exports as Exports,
    arena: new Arena(exports.memory as WebAssembly.Memory, base),
  };
}
