// Threads that run tasks of one module's kernels together, in one shared memory. The lead hands out a list of tasks,
// takes some itself, and waits only for those that others have begun. So a helper may come late, or not at all.
import { EquiscatterError } from '../core/errors.js';

/** What the threads of a pool share. */
export interface PoolLink {
  memory: WebAssembly.Memory;
  control: Int32Array;
  /** With the lead. */
  count: number;
}

export interface Threads<Tasks> {
  readonly count: number;
  /** Calls a kernel for each task, with its number and the thread's after `args`, and returns when all are done. */
  run<Name extends keyof Tasks & string>(
    name: Name,
    tasks: number,
    ...args: Tasks[Name] extends (...args: infer Args) => void ? Args : never
  ): void;
}

type Kernels = Record<string, (...args: unknown[]) => void>;

/** The words of `control`. `left` counts the tasks that nobody has taken, and is negative once the pool is dismissed. */
const AT = { left: 0, unfinished: 1, broken: 2, pages: 3, kernel: 4, arity: 5, args: 6 };
const CONTROL_WORDS = 16;
const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
/** A helper blocks for this long after a task, since the next mostly comes sooner than its event loop would turn. */
const LINGER_MS = 5;
const WATCH_MS = 100;

const { waitAsync } = Atomics as unknown as {
  waitAsync?(words: Int32Array, index: number, value: number): { value: unknown };
};

/** Undefined where threads cannot share memory. An earlier pool's `memory` may serve again. */
export function linkPool(count: number, memory?: WebAssembly.Memory): PoolLink | undefined {
  if (typeof SharedArrayBuffer === 'undefined' || !waitAsync) return undefined;
  try {
    memory ??= new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  } catch {
    return undefined;
  }
  return { memory, control: new Int32Array(new SharedArrayBuffer(4 * CONTROL_WORDS)), count };
}

/** Tells the lead not to wait for a helper that has died. */
export function breakPool({ control }: PoolLink): void {
  Atomics.store(control, AT.broken, 1);
}

export function dismissPool({ control }: PoolLink): void {
  Atomics.store(control, AT.left, -1);
  Atomics.notify(control, AT.left);
}

export const alone = <Tasks>(kernels: object): Threads<Tasks> => ({
  count: 1,
  run(name, tasks, ...args) {
    for (let task = 0; task < tasks; task++) (kernels as Kernels)[name](...args, task, 0);
  },
});

function takeTasks({ control, memory }: PoolLink, kernels: object, thread: number): void {
  for (let left; (left = Atomics.load(control, AT.left)) > 0;) {
    if (Atomics.compareExchange(control, AT.left, left, left - 1) !== left) continue;
    try {
      // A thread learns that the memory has grown only when it asks.
      if (memory.buffer.byteLength < control[AT.pages] * PAGE_BYTES) memory.grow(0);
      const args = control.subarray(AT.args, AT.args + control[AT.arity]);
      Object.values(kernels as Kernels)[control[AT.kernel]](...args, left - 1, thread);
    } catch (error) {
      Atomics.store(control, AT.broken, 1);
      throw error;
    }
    if (Atomics.sub(control, AT.unfinished, 1) === 1) Atomics.notify(control, AT.unfinished);
  }
}

/** A helper's part, from 1. It ends when the pool is dismissed. */
export async function servePool(link: PoolLink, kernels: object, thread: number): Promise<void> {
  const { control } = link;
  while (Atomics.load(control, AT.left) >= 0) {
    takeTasks(link, kernels, thread);
    if (Atomics.wait(control, AT.left, 0, LINGER_MS) === 'timed-out')
      await waitAsync!(control, AT.left, 0).value;
  }
}

/** The lead's part. Its memory serves one instance at a time. */
export class ThreadPool {
  inUse = false;

  constructor(readonly link: PoolLink) {}

  threadsOn<Tasks>(kernels: object): Threads<Tasks> {
    const { link } = this;
    const { control, memory, count } = link;
    const names = Object.keys(kernels);
    return {
      count,
      run(name, tasks, ...args) {
        control.set(
          [
            memory.buffer.byteLength / PAGE_BYTES,
            names.indexOf(name),
            args.length,
            ...args.map(Number),
          ],
          AT.pages,
        );
        Atomics.store(control, AT.unfinished, tasks);
        if (tasks === 1 || Atomics.compareExchange(control, AT.left, 0, tasks) !== 0)
          return alone<Tasks>(kernels).run(name, tasks, ...args);
        Atomics.notify(control, AT.left);
        takeTasks(link, kernels, 0);
        for (let count; (count = Atomics.load(control, AT.unfinished)) > 0;) {
          if (Atomics.load(control, AT.broken))
            throw new EquiscatterError('worker-died', 'A worker failed in the middle of a solve.');
          Atomics.wait(control, AT.unfinished, count, WATCH_MS);
        }
      },
    };
  }
}

const led = new Set<ThreadPool>();

/** Makes this thread the pool's lead, until the function that it gives is called. */
export function leadPool(link: PoolLink): () => void {
  const pool = new ThreadPool(link);
  led.add(pool);
  return () => void led.delete(pool);
}

/** One that this thread leads, and whose memory is not in use. */
export const idlePool = (): ThreadPool | undefined => [...led].find(({ inUse }) => !inUse);
