import { pairCounts } from '../core/geometry.js';
import type { Measurement } from '../core/types.js';
import { nodesAcross, wavelengthsAcross } from '../inverse/grid.js';
import { usableCores } from '../node/cores.js';
import type { WorkerPool } from '../node/worker-client.js';
import { allotAddresses, type Work } from './address-limit.js';

/**
 * Gives `use` a pool of as many threads as were asked for and can be kept busy, and closes it after.
 * One thread is this one, and then there is no pool. Unasked, it starts no more than have memory for a grid of `size`.
 */
export async function withPool<T>(
  asked: number | undefined,
  useful: number,
  use: (pool?: WorkerPool) => Promise<T>,
  { work, size }: { work?: Work; size?: number } = {},
): Promise<T> {
  const workers = allotAddresses(Math.min(asked ?? usableCores(size), useful), work);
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
export const withSolverPool: typeof withPool = (asked, useful, use, needs) =>
  withPool(asked, useful, use, { ...needs, work: 'simulating' });

/** Starting a thread and warming its solver costs about as much as simulating this many samples. */
const SAMPLES_WORTH_A_THREAD = 4;

/** How many threads `count` quick samples can keep busy. */
export function threadsFor(count: number): number {
  return Math.ceil(count / SAMPLES_WORTH_A_THREAD);
}

/** Few inversions have more batches of sources than this to distribute. */
const THREADS_AN_INVERSION = 16;
/** Sources times nodes, over all frequencies. An inversion of less is over before a second thread has paid for its start. */
const WORK_WORTH_A_THREAD = 1.5e6;

/** How many threads one inversion can keep busy, unless `workers` asks for more. */
export function threadsToInvert(
  measurement: Measurement,
  { size = 0, workers = 1 }: { size?: number; workers?: number },
): number {
  const highest = Math.max(...measurement.frequencies);
  const side = Math.max(size, nodesAcross(wavelengthsAcross(measurement)));
  const nodes = measurement.frequencies.reduce((sum, f) => sum + ((side * f) / highest) ** 2, 0);
  const worthwhile = Math.ceil((pairCounts(measurement).sources * nodes) / WORK_WORTH_A_THREAD);
  return Math.min(Math.max(worthwhile || 1, workers), THREADS_AN_INVERSION);
}
