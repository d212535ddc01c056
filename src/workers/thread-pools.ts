// Joins threads into a pool that shares each large solve, where they can share memory.
import { breakPool, type PoolLink, dismissPool, linkPool } from '../wasm/thread-pool.js';
import type { Connection } from './connection.js';
import type { PooledKernels } from './services.js';

/** A lead's memory serves its later pools, since an idle helper would never collect an old one. */
const spareMemories = new WeakMap<Connection, WebAssembly.Memory>();

/** Resolves to the function that disbands it, or to undefined if there is no pool. */
export async function formPool(
  lead: Connection,
  helpers: Connection[],
  kernels: PooledKernels = 'helmholtz',
): Promise<(() => Promise<void>) | undefined> {
  const link: PoolLink | false | undefined =
    helpers.length > 0 && linkPool(helpers.length + 1, spareMemories.get(lead));
  if (!link) return undefined;
  spareMemories.delete(lead);
  const members = await Promise.allSettled(
    [lead, ...helpers].map((thread, number) => thread.open('pool', { link, number, kernels })),
  );
  for (const helper of helpers) void helper.ended.then(() => breakPool(link));
  return async () => {
    dismissPool(link);
    await Promise.all(members.map((member) => 'value' in member && member.value.release()));
    spareMemories.set(lead, link.memory);
  };
}
