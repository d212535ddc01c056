// Compiles and instantiates a module of kernels.
import { decodeBase64 } from '../core/base64.js';
import { Arena } from './arena.js';
import { type SimdBuild, simdBuild } from './builds.js';
import type { ThreadPool } from './thread-pool.js';
import { returnMemory, takeMemory } from './memories.js';
import { startWebAssembly } from './startup.js';

export { type SimdBuild, simdBuild };

/** A module of `generated/`: each build in base64. */
export type KernelBinaries = Record<SimdBuild, string>;

export interface KernelInstance<Exports> {
  kernels: Exports;
  arena: Arena;
}

/** The import `env.memory`, and its limits: no maximum. */
const MEMORY_IMPORT = '\x03env\x06memory\x02\x00';

/** The same module, importing a shared memory of up to 4 GiB. That is its only import. */
function sharing(binary: Uint8Array): Uint8Array<ArrayBuffer> {
  const start = String.fromCharCode(...binary.subarray(0, 4096)).indexOf(MEMORY_IMPORT);
  const flags = start + MEMORY_IMPORT.length - 1;
  const maximum = [0x80, 0x80, 0x04];
  const patched = Uint8Array.from([
    ...binary.subarray(0, flags + 2),
    ...maximum,
    ...binary.subarray(flags + 2),
  ]);
  patched[flags] = 3;
  // The section's length stands before its count of imports.
  patched[start - 2] += maximum.length;
  return patched;
}

const compiled = {
  own: new Map<string, Promise<WebAssembly.Module>>(),
  shared: new Map<string, Promise<WebAssembly.Module>>(),
};

function compile(
  binaries: KernelBinaries,
  build = simdBuild(),
  shared = false,
): Promise<WebAssembly.Module> {
  const [source, modules] = [binaries[build], compiled[shared ? 'shared' : 'own']];
  if (!modules.has(source)) {
    const binary = decodeBase64(source);
    modules.set(source, WebAssembly.compile(shared ? sharing(binary) : binary));
  }
  return modules.get(source)!;
}

/** The kernels for a helper, in its pool's memory. */
export function instantiateShared(
  binaries: KernelBinaries,
  memory: WebAssembly.Memory,
): Promise<object> {
  return startWebAssembly(async () => {
    const module = await compile(binaries, undefined, true);
    return (await WebAssembly.instantiate(module, { env: { memory } })).exports;
  });
}

/**
 * Compiles once, but gives each caller its own memory, or that of the `pool`. Call `arena.release()` when the work is done:
 * left to the garbage collector, the memory goes on counting against the browser's limit.
 */
export function instantiate<Exports>(
  binaries: KernelBinaries,
  build?: SimdBuild,
  pool?: ThreadPool,
): Promise<KernelInstance<Exports>> {
  if (pool) pool.inUse = true;
  return startWebAssembly(async () => {
    const module = await compile(binaries, build, !!pool);
    const memory = pool?.link.memory ?? takeMemory(binaries);
    const { exports } = await WebAssembly.instantiate(module, { env: { memory } });
    const base = (exports.heapBase as () => number)();
    const giveBack = (): void =>
      pool ? void (pool.inUse = false) : returnMemory(memory, binaries);
    return { kernels: exports as Exports, arena: new Arena(memory, base, giveBack) };
  });
}
