import os from 'node:os';
import { DEFAULT_SIZE } from '../core/geometry.js';
import { memoryLimit, processorQuota } from './control-groups.js';

const MIB = 2 ** 20;
/** What the main thread takes, each worker, and a worker for each node of its grid. See docs/clusters.md. */
const BYTES = { process: 192 * MIB, thread: 160 * MIB, node: 2560 };

/** How many threads this process can keep running, on grids of `size` nodes a side. */
export function usableCores(size = DEFAULT_SIZE): number {
  const fitting = (memoryLimit() - BYTES.process) / (BYTES.thread + BYTES.node * size ** 2);
  const allowed = Math.min(Math.ceil(processorQuota()), Math.max(1, Math.floor(fitting)));
  return Math.min(os.availableParallelism(), allowed);
}
