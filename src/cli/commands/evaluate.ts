import { shardOf, type ShardOptions } from '../../core/shard.js';
import { evaluate } from '../../jobs/evaluate.js';
import { checkReconstructOptions } from '../../jobs/reconstruct-options.js';
import { formatCount, formatPercent } from '../format.js';
import { loadMethodOptions, planMethod, withDataset } from '../inputs.js';
import { methodOptionsOf } from '../options.js';
import type { CommonFlags, MethodFlags, ReadFlags } from '../options.js';
import type { Terminal } from '../terminal.js';
import { withPool } from '../threads.js';

type Flags = MethodFlags &
  ReadFlags &
  ShardOptions &
  CommonFlags & { noise?: number; seed?: number };

export async function run(terminal: Terminal, flags: Flags, paths: string[]): Promise<void> {
  const { noise, seed, shard } = flags;
  checkReconstructOptions(methodOptionsOf(flags));
  const { relativeError, errors } = await withDataset(paths, flags, terminal, async (dataset) => {
    const options = {
      ...(await loadMethodOptions(flags, terminal)),
      noise,
      seed,
      shard,
      ...terminal.task,
    };
    return withPool(flags.workers, planMethod(shardOf(dataset, flags), flags).threads, (pool) =>
      (pool?.evaluate ?? evaluate)(dataset, options),
    );
  });
  terminal.result({ relativeError, count: errors.length, errors }, [
    `Mean relative error: ${formatPercent(relativeError)} on ${formatCount(errors.length, 'sample')}`,
  ]);
}
