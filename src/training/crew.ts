// Spreads batches and validation over gradient workers, on the backend that suits them.
import { chunks } from '../core/arrays.js';
import { EquiscatterError } from '../core/errors.js';
import { hasGpu } from '../network/engine/gpu.js';
import type { Backend, Model } from '../network/types.js';
import type {
  Example,
  GradientJob,
  GradientWorker,
  Rollout,
  ShardGradient,
  StageExample,
} from './types.js';

// Shards have a fixed size and are summed in order, so results do not depend on the worker count.
const SHARD_SIZE = 2;
const VALIDATION_CHUNK = 8;
/** WebGL must take less than this share of wasm's time, since a short timing is rough. */
const CLEAR_LEAD = 0.8;
const TIMED_STEPS = 3;

export interface Crew {
  readonly backend: Backend;
  gradients(weights: Float32Array, batch: (Example | StageExample)[]): Promise<ShardGradient[]>;
  rollouts(weights: Float32Array, examples: Example[]): Promise<Rollout[]>;
  /** Empty media have no relative error and are left out. */
  meanError(
    weights: Float32Array,
    indices: number[],
    read: (index: number) => Example,
  ): Promise<number | undefined>;
}

async function crewOn(
  job: GradientJob,
  workers: GradientWorker[],
  fixed?: Model['weights'],
): Promise<Crew> {
  // One GPU does best with the whole batch at once.
  if (job.backend === 'webgl') workers = [workers[0]];
  const [backend] = await Promise.all(workers.map((worker) => worker.configure(job, fixed)));
  const shardSize = backend === 'webgl' ? job.batchSize : SHARD_SIZE;

  async function share<Item, Result>(
    items: Item[],
    run: (worker: GradientWorker, items: Item[]) => Promise<Result[]>,
  ): Promise<Result[]> {
    const shares = chunks(items, Math.ceil(items.length / workers.length));
    return (await Promise.all(shares.map((items, i) => run(workers[i], items)))).flat();
  }

  return {
    backend,
    gradients: (weights, batch) =>
      share(chunks(batch, shardSize), (worker, shards) => worker.gradients(weights, shards)),
    rollouts: (weights, examples) =>
      share(examples, (worker, some) => worker.rollouts(weights, some)),
    async meanError(weights, indices, read) {
      const errors: number[] = [];
      for (const chunk of chunks(indices, VALIDATION_CHUNK * workers.length)) {
        errors.push(
          ...(await share(chunk, (worker, some) => worker.errors(weights, some.map(read)))),
        );
      }
      const finite = errors.filter(Number.isFinite);
      return finite.length > 0
        ? finite.reduce((sum, error) => sum + error) / finite.length
        : undefined;
    },
  };
}

/** The least time of a few steps, after one that warms up. It gives up on a step far beyond `toBeat`. */
async function timeSteps(step: () => Promise<unknown>, toBeat = Infinity): Promise<number> {
  await step();
  let least = Infinity;
  for (let i = 0; i < TIMED_STEPS; i++) {
    const start = performance.now();
    await step();
    least = Math.min(least, performance.now() - start);
    if (least > 2 * toBeat) break;
  }
  return least;
}

/** Under `auto`, a GPU is timed against wasm on the first batch. If its context is lost later, wasm carries on. */
export async function createCrew(
  job: GradientJob,
  workers: GradientWorker[],
  fixed?: Model['weights'],
): Promise<Crew> {
  let crew = await crewOn(job, workers, fixed);
  if (job.backend !== 'auto' || !hasGpu()) return crew;
  const moveTo = async (backend: Backend): Promise<Crew> =>
    (crew = await crewOn({ ...job, backend }, workers, fixed));

  async function race(step: () => Promise<unknown>): Promise<void> {
    const onWasm = await timeSteps(step);
    // A GPU that cannot do the work at all loses too.
    const onGpu = await moveTo('webgl')
      .then(() => timeSteps(step, onWasm))
      .catch(() => Infinity);
    if (onGpu >= CLEAR_LEAD * onWasm) await moveTo('wasm');
  }

  const surviving = <T>(work: () => Promise<T>): Promise<T> =>
    work().catch(async (error) => {
      if (!(error instanceof EquiscatterError && error.code === 'context-lost')) throw error;
      await moveTo('wasm');
      return work();
    });

  let raced: Promise<void> | undefined;
  return {
    get backend() {
      return crew.backend;
    },
    async gradients(...args) {
      const step = () => crew.gradients(...args);
      await (raced ??= race(step));
      return surviving(step);
    },
    rollouts: (...args) => surviving(() => crew.rollouts(...args)),
    meanError: (...args) => surviving(() => crew.meanError(...args)),
  };
}
