import { shardOf, type ShardOptions } from '../../core/shard.js';
import { evaluate, trainingWarning } from '../../jobs/evaluate.js';
import { checkReconstructOptions } from '../../jobs/reconstruct-options.js';
import type { ReconstructOptions } from '../../jobs/reconstruct.js';
import type { Model } from '../../network/index.js';
import { loadMethodMedia, loadMethodOptions, thinningSweeps, withDataset } from '../inputs.js';
import { makingOf } from '../making.js';
import { methodOptionsOf } from '../options.js';
import type { CommonFlags, MethodFlags, ReadFlags } from '../options.js';
import { gridSide, planWork, survey } from '../plan.js';
import { reportScores } from '../scores.js';
import { arrangeShards, type JoinFlags } from '../shards.js';
import type { Terminal } from '../terminal.js';
import { withPool } from '../threads.js';

type Flags = MethodFlags &
  ReadFlags &
  ShardOptions &
  JoinFlags &
  CommonFlags & { noise?: number; seed?: number };

/** A shipped model's card has the commands that made its samples, and a generated file records its own. */
async function warnOfSameSeed(
  terminal: Terminal,
  paths: string[],
  given: ReconstructOptions['model'],
): Promise<void> {
  const { loadModel } = await import('../../network/index.js');
  const { card } = typeof given === 'string' ? await loadModel(given) : (given as Model);
  for (const path of card?.data ? paths : []) {
    const making = await makingOf(path);
    if (making?.command !== 'generate') continue;
    const { media, seed, offGrid } = making;
    const same = card!.data
      .split(';')
      .some(
        (line) =>
          [`--media ${media} `, `--seed ${seed} `].every((flag) => line.includes(flag)) &&
          line.includes('--off-grid') === !!offGrid,
      );
    const cause = `${path} has the family and the seed of the model's training set.`;
    if (same) terminal.warn(trainingWarning(cause));
  }
}

export async function run(terminal: Terminal, flags: Flags, listed: string[]): Promise<void> {
  const { noise, seed, shard } = flags;
  checkReconstructOptions(methodOptionsOf(flags));
  const { paths } = await arrangeShards(terminal, listed, flags);
  const loaded = await loadMethodOptions(flags);
  const evaluation = await withDataset(
    paths,
    thinningSweeps({ ...flags, quantity: 'eta' }, loaded),
    terminal,
    async (dataset) => {
      Object.assign(loaded, await loadMethodMedia(flags, dataset, terminal));
      const options = {
        ...loaded,
        noise,
        seed,
        shard,
        ...terminal.task,
      };
      const part = shardOf(dataset, flags);
      const surveyed = survey(part);
      const { threads, models } = planWork(surveyed, part.count, flags, loaded);
      for (const model of models) await warnOfSameSeed(terminal, paths, model);
      return withPool(
        flags.workers,
        threads,
        (pool) => (pool?.evaluate ?? evaluate)(dataset, options),
        { size: gridSide(surveyed, flags.size) },
      );
    },
  );
  reportScores(terminal, evaluation);
}
