// Spreads batches and validation over gradient workers, on the backend that suits them.
import { chunks } from '../core/arrays.js';
import { EquiscatterError } from '../core/errors.js';
import type { Parameter } from '../network/architecture.js';
import { gpuFailure, isCheckDue } from '../network/engine/gpu-checks.js';
import { hasGpu } from '../network/engine/gpu.js';
import type { Backend, Model } from '../network/types.js';
import { flatLayout } from './flat-weights.js';
import { allFinite, createGradientCheck, nudged } from './gradient-check.js';
import type {
  Example,
  GradientJob,
  GradientWorker,
  Playable,
  Rollout,
  ShardGradient,
  StageExample,
} from './types.js';

/** Each shard moves all weights and gradients, which costs as much as a sample's node for this many of them. */
const WEIGHTS_A_NODE = 128;
const VALIDATION_CHUNK = 8;
/** WebGL must take less than this share of wasm's time, since a short timing is rough. */
const CLEAR_LEAD = 0.8;
const TIMED_STEPS = 3;
const GPU_ERRORS = ['context-lost', 'gpu-failed', 'too-large'];

export interface DataParallel {
  readonly backend: Backend;
  gradients(weights: Float32Array, batch: (Example | StageExample)[]): Promise<ShardGradient[]>;
  rollouts(weights: Float32Array, examples: Playable[]): Promise<Rollout[]>;
  /** Empty media have no relative error and are left out. */
  meanError(
    weights: Float32Array,
    indices: number[],
    read: (index: number) => Playable,
  ): Promise<number | undefined>;
}

/** It does not depend on the workers, and shards are summed in order, so neither do results. */
function shardSizeOf({ config, batchSize }: GradientJob, parameters: Parameter[]): number {
  const worth = flatLayout(parameters).length / (WEIGHTS_A_NODE * config.size ** 2);
  return Math.max(2, Math.min(2 ** Math.ceil(Math.log2(worth)), Math.ceil(batchSize / 2)));
}

async function dataParallelOn(
  job: GradientJob,
  workers: GradientWorker[],
  parameters: Parameter[],
  fixed?: Model['weights'],
): Promise<DataParallel> {
  // One GPU does best with the whole batch at once.
  if (job.backend === 'webgl') workers = [workers[0]];
  const [backend] = await Promise.all(workers.map((worker) => worker.configure(job, fixed)));
  const shardSize = backend === 'webgl' ? job.batchSize : shardSizeOf(job, parameters);

  async function partitioned<Item, Result>(
    items: Item[],
    run: (worker: GradientWorker, items: Item[]) => Promise<Result[]>,
  ): Promise<Result[]> {
    const partitions = chunks(items, Math.ceil(items.length / workers.length));
    return (await Promise.all(partitions.map((items, i) => run(workers[i], items)))).flat();
  }

  return {
    backend,
    gradients: (weights, batch) =>
      partitioned(chunks(batch, shardSize), (worker, shards) => worker.gradients(weights, shards)),
    rollouts: (weights, examples) =>
      partitioned(examples, (worker, some) => worker.rollouts(weights, some)),
    async meanError(weights, indices, read) {
      const errors: number[] = [];
      for (const chunk of chunks(indices, VALIDATION_CHUNK * workers.length)) {
        errors.push(
          ...(await partitioned(chunk, (worker, some) => worker.errors(weights, some.map(read)))),
        );
      }
      const finite = errors.filter(Number.isFinite);
      return finite.length > 0
        ? finite.reduce((sum, error) => sum + error) / finite.length
        : undefined;
    },
  };
}

type Step = () => Promise<ShardGradient[]>;

/** The least time of a few steps, after one that warms up. It gives up on a step far beyond `toBeat`. */
async function timeSteps(step: Step, toBeat = Infinity) {
  let shards = await step();
  let time = Infinity;
  for (let i = 0; i < TIMED_STEPS; i++) {
    const start = performance.now();
    shards = await step();
    time = Math.min(time, performance.now() - start);
    if (time > 2 * toBeat) break;
  }
  return { time, shards };
}

/**
 * Some of a GPU's steps are computed again on wasm. Under `auto`, it is timed against wasm on the
 * first batch, and wasm carries on if it fails.
 */
export async function createDataParallel(
  job: GradientJob,
  workers: GradientWorker[],
  parameters: Parameter[],
  fixed?: Model['weights'],
): Promise<DataParallel> {
  let parallel = await dataParallelOn(job, workers, parameters, fixed);
  const auto = job.backend === 'auto';
  if (auto ? !hasGpu() : parallel.backend === 'wasm') return parallel;
  const agree = createGradientCheck(parameters);
  const moveTo = async (backend: Backend): Promise<DataParallel> =>
    (parallel = await dataParallelOn({ ...job, backend }, workers, parameters, fixed));

  async function race(step: Step): Promise<ShardGradient[]> {
    const wasm = await timeSteps(step);
    // A GPU that cannot do the work at all loses too.
    const gpu = await moveTo('webgl')
      .then(() => timeSteps(step, wasm.time))
      .catch(() => undefined);
    if (gpu && gpu.time < CLEAR_LEAD * wasm.time && agree(gpu.shards, wasm.shards))
      return gpu.shards;
    await moveTo('wasm');
    return wasm.shards;
  }

  let steps = 0;
  const checkedGradients: DataParallel['gradients'] = async (weights, batch) => {
    const shards = await parallel.gradients(weights, batch);
    if (parallel.backend === 'wasm' || (!isCheckDue(steps) && allFinite(shards))) return shards;
    await moveTo('wasm');
    const onWasm = await parallel.gradients(weights, batch);
    // The run has diverged, which the trainer reports.
    if (!allFinite(onWasm)) return onWasm;
    if (!agree(shards, onWasm)) {
      const nearby = [];
      for (const near of nudged(weights)) nearby.push(await parallel.gradients(near, batch));
      if (!agree(shards, onWasm, nearby))
        throw gpuFailure("its gradient differs from WebAssembly's");
    }
    await moveTo('webgl');
    return shards;
  };

  const surviving = <T>(work: () => Promise<T>): Promise<T> =>
    work().catch(async (error) => {
      if (!(auto && error instanceof EquiscatterError && GPU_ERRORS.includes(error.code)))
        throw error;
      await moveTo('wasm');
      return work();
    });

  return {
    get backend() {
      return parallel.backend;
    },
    gradients: (...args) =>
      ++steps === 1 && auto
        ? race(() => parallel.gradients(...args))
        : surviving(() => checkedGradients(...args)),
    rollouts: (...args) => surviving(() => parallel.rollouts(...args)),
    meanError: (...args) => surviving(() => parallel.meanError(...args)),
  };
}
