// Picks the kernel build that the engine can run, and instantiates it.
import { decodeBase64 } from '../core/base64.js';
import { EquiscatterError } from '../core/errors.js';
import { Arena } from './arena.js';
import probe from './generated/probe.js';
import { returnMemory, takeMemory } from './memories.js';
import { startWebAssembly } from './startup.js';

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
  const memory = takeMemory(probe);
  const { multiplyAdd, multiplySubtract } = new WebAssembly.Instance(
    new WebAssembly.Module(binary),
    { env: { memory } },
  ).exports as Record<string, (a: number, b: number, c: number) => number>;
  const standard = multiplyAdd(2, 3, 7) === 13 && multiplySubtract(2, 3, 7) === 1;
  returnMemory(memory, probe);
  return standard ? 'relaxed' : 'plain';
}

let detected: SimdBuild | undefined;

/** The build in use: `relaxed` where the engine has fused multiply-add, else `plain`. */
export function simdBuild(): SimdBuild {
  return (detected ??= detectBuild());
}

const compiled = new Map<string, Promise<WebAssembly.Module>>();

/**
 * Compiles once, but gives each caller its own memory. Call `arena.release()` when the work is done:
 * left to the garbage collector, the memory goes on counting against the browser's limit.
 */
export function instantiate<Exports>(
  binaries: KernelBinaries,
  build?: SimdBuild,
): Promise<KernelInstance<Exports>> {
  return startWebAssembly(async () => {
    const source = binaries[build ?? simdBuild()];
    if (!compiled.has(source)) compiled.set(source, WebAssembly.compile(decodeBase64(source)));
    const module = await compiled.get(source)!;
    const memory = takeMemory(binaries);
    const { exports } = await WebAssembly.instantiate(module, { env: { memory } });
    const base = (exports.heapBase as () => number)();
    return {
      kernels: exports as Exports,
      arena: new Arena(memory, base, () => returnMemory(memory, binaries)),
    };
  });
}
