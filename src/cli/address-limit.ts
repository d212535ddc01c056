// Fits the command into a limit on its addresses, as `ulimit -v` and some batch systems set.
import { setFlagsFromString } from 'node:v8';
import type { EquiscatterError } from '../core/errors.js';
import { readSystemFile } from '../node/system-file.js';

/** Without it, each WebAssembly memory reserves 10 GB of addresses so as to skip its bounds checks. */
export const SMALL_RESERVATIONS = '--disable-wasm-trap-handler';

const MIB = 2 ** 20;
const PAGE_BYTES = 65536;
/** What Node reserves for itself, which is more since version 24, and for each worker thread. */
const RESERVED_BYTES = {
  node: (parseInt(process.versions.node) < 24 ? 1024 : 1472) * MIB,
  thread: 384 * MIB,
};
/** How many memories a thread needs at once. */
const MEMORIES = { simulating: 3, any: 8 };
/** The range of a memory's allotment. The least is enough to train at the default size. */
const ALLOTTED_BYTES = { least: 128 * MIB, most: 4096 * MIB };

export type Work = keyof typeof MEMORIES;

/** In bytes. */
const limit = Number(
  /^Max address space\s+(\d+)/m.exec(readSystemFile('/proc/self/limits'))?.[1] ?? Infinity,
);

let allotted = Infinity;

/** The most bytes that one WebAssembly memory may now have. */
export const allottedBytes = (): number => allotted;

export function needsRelaunch(): boolean {
  if (limit === Infinity) return false;
  const given = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return (
    !given.includes(SMALL_RESERVATIONS) &&
    process.allowedNodeEnvironmentFlags.has(SMALL_RESERVATIONS)
  );
}

/**
 * Gives how many of the `wanted` threads fit, and each of their memories an equal allotment. V8 reserves
 * all that a memory may grow to, so without that the first few would leave nothing for the rest.
 */
export function allotAddresses(wanted: number, work: Work = 'any'): number {
  if (limit === Infinity) return wanted;
  const spare = limit - RESERVED_BYTES.node;
  const leastPerThread = RESERVED_BYTES.thread + MEMORIES[work] * ALLOTTED_BYTES.least;
  const threads = Math.max(1, Math.min(wanted, Math.floor(spare / leastPerThread)));
  const even = (spare / threads - RESERVED_BYTES.thread) / MEMORIES[work];
  // Memories that took all addresses would leave none for JavaScript's heap, and the process would abort.
  const least = Math.min(ALLOTTED_BYTES.least, Math.max(spare / MEMORIES[work], 32 * MIB));
  allotted = Math.min(Math.max(even, least), ALLOTTED_BYTES.most);
  setFlagsFromString(`--wasm-max-mem-pages=${Math.floor(allotted / PAGE_BYTES)}`);
  return threads;
}

/** A sentence on the limit, for a failure that it may have caused. */
export function addressAdvice({ code, details }: EquiscatterError): string | undefined {
  const lacksMemory = code === 'out-of-memory' || (code === 'too-large' && 'megabytes' in details);
  if (limit === Infinity || !lacksMemory) return undefined;
  return `This process may use only ${Math.round(limit / MIB)} MB of addresses. Raise \`ulimit -v\`, or lower --workers.`;
}
