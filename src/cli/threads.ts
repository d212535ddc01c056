import { availableParallelism } from 'node:os';
import type { WorkerPool } from '../node/worker-client.js';

/**
 * Gives `use` a pool of as many threads as were asked for and can be kept busy, and closes it after.
 * One thread is this one, and then there is no pool.
 */
export async function withPool<T>(
  asked: number | undefined,
  useful: number,
  use: (pool?: WorkerPool) => Promise<T>,
): Promise<T> {
  const workers = Math.min(asked ?? availableParallelism(), useful);
  if (workers <= 1) return use();
  const { createWorkerPool } = await import('../node/worker-client.js');
  const pool = await createWorkerPool({ workers });
  try {
    return await use(pool);
  } finally {
    await pool.close();
  }
}

/** Starting a thread and warming its solver costs about as much as simulating this many samples. */
const SAMPLES_WORTH_A_THREAD = 4;

/** How many threads `count` samples can keep busy. Full-waveform inversion fills one with each. */
export function threadsFor(
  count: number,
  flags: { method?: string; refine?: boolean } = {},
): number {
  const slow = flags.method === 'fwi' || flags.refine;
  return slow ? count : Math.ceil(count / SAMPLES_WORTH_A_THREAD);
}
