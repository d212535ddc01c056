import { shardOf, type ShardOptions } from '../../core/shard.js';
import { evaluate } from '../../jobs/evaluate.js';
import { checkReconstructOptions } from '../../jobs/reconstruct-options.js';
import { formatCount, formatPercent } from '../format.js';
import { loadMethodOptions, planMethod, thinningSweeps, withDataset } from '../inputs.js';
import { methodOptionsOf } from '../options.js';
import type { CommonFlags, MethodFlags, ReadFlags } from '../options.js';
import { arrangeShards, type JoinFlags } from '../shards.js';
import type { Terminal } from '../terminal.js';
import { gridSide, withPool } from '../threads.js';

type Flags = MethodFlags &
  ReadFlags &
  ShardOptions &
  JoinFlags &
  CommonFlags & { noise?: number; seed?: number };

export async function run(terminal: Terminal, flags: Flags, listed: string[]): Promise<void> {
  const { noise, seed, shard } = flags;
  checkReconstructOptions(methodOptionsOf(flags));
  const { paths } = await arrangeShards(terminal, listed, flags);
  const loaded = await loadMethodOptions(flags, terminal);
  const evaluation = await withDataset(
    paths,
    thinningSweeps(flags, loaded),
    terminal,
    async (dataset) => {
      const options = {
        ...loaded,
        noise,
        seed,
        shard,
        ...terminal.task,
      };
      const part = shardOf(dataset, flags);
      return withPool(
        flags.workers,
        planMethod(part, flags, loaded).threads,
        (pool) => (pool?.evaluate ?? evaluate)(dataset, options),
        { size: gridSide(part, flags) },
      );
    },
  );
  const { relativeError, psnr, ssim, errors } = evaluation;
  terminal.result({ relativeError, psnr, ssim, count: errors.length, errors }, [
    `Mean relative error: ${formatPercent(relativeError)} on ${formatCount(errors.length, 'sample')}`,
    Number.isFinite(psnr) && `Mean PSNR: ${psnr.toFixed(2)} dB`,
    Number.isFinite(ssim) && `Mean SSIM: ${ssim.toFixed(4)}`,
  ]);
}
