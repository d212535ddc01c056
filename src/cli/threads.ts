import { usableCores } from '../node/cores.js';
import type { WorkerPool } from '../node/worker-client.js';
import { shareAddresses, type Work } from './address-limit.js';

/**
 * Gives `use` a pool of as many threads as were asked for and can be kept busy, and closes it after.
 * One thread is this one, and then there is no pool.
 */
export async function withPool<T>(
  asked: number | undefined,
  useful: number,
  use: (pool?: WorkerPool) => Promise<T>,
  work?: Work,
): Promise<T> {
  const workers = shareAddresses(Math.min(asked ?? usableCores(), useful), work);
  if (workers <= 1) return use();
  const { createWorkerPool } = await import('../node/worker-client.js');
  const pool = await createWorkerPool({ workers });
  try {
    return await use(pool);
  } finally {
    await pool.close();
  }
}

/** For work that only simulates, where a limit on addresses leaves room for larger grids. */
export const withSolverPool: typeof withPool = (asked, useful, use) =>
  withPool(asked, useful, use, 'simulating');

/** Starting a thread and warming its solver costs about as much as simulating this many samples. */
const SAMPLES_WORTH_A_THREAD = 4;

/** How many threads `count` quick samples can keep busy. */
export function threadsFor(count: number): number {
  return Math.ceil(count / SAMPLES_WORTH_A_THREAD);
}
