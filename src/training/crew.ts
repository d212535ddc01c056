// Spreads batches and validation over gradient workers.
import type { StageInput } from '../network/cascade/features.js';
import type { Backend, Model } from '../network/types.js';
import type { Example, GradientJob, GradientWorker, ShardGradient, StageExample } from './types.js';

// Shards have a fixed size and are summed in order, so results do not depend on the worker count.
const SHARD_SIZE = 2;
const VALIDATION_CHUNK = 8;

export interface Crew {
  backend: Backend;
  gradients(weights: Float32Array, batch: (Example | StageExample)[]): Promise<ShardGradient[]>;
  rollouts(weights: Float32Array, examples: Example[]): Promise<StageInput[][]>;
  /** Empty media have no relative error and are left out. */
  meanError(
    weights: Float32Array,
    indices: number[],
    read: (index: number) => Example,
  ): Promise<number | undefined>;
}

function chunks<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) =>
    items.slice(i * size, (i + 1) * size),
  );
}

export async function createCrew(
  job: GradientJob,
  workers: GradientWorker[],
  fixed?: Model['weights'],
): Promise<Crew> {
  const [backend] = await Promise.all(workers.map((worker) => worker.configure(job, fixed)));
  // One GPU does best with the whole batch at once.
  if (backend === 'webgl') workers = [workers[0]];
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
