// Consecutive parts of a job over many samples. Parts 1 to N, in order, are exactly the whole.
import { checkInteger } from './checks.js';
import type { Dataset } from './types.js';

export interface ShardOptions {
  /** Takes only the `index`-th of `count` consecutive parts of the samples, counting from 1. */
  shard?: { index: number; count: number };
}

/** The part's first sample, and the one after its last. */
export function shardRange(total: number, shard: ShardOptions['shard']): number[] {
  if (!shard) return [0, total];
  const { index, count } = shard;
  checkInteger('The number of shards', count, 1, total);
  checkInteger('The shard index', index, 1, count);
  return [index - 1, index].map((edge) => Math.floor((edge * total) / count));
}

/** `first` is the index of its sample 0 in the whole. */
export type DatasetShard = Dataset & { first: number; whole: Dataset };

export interface PartOptions extends ShardOptions {
  /** Leaves out this many samples at the start (of the shard), to carry on an earlier run. */
  skip?: number;
}

export function shardOf(whole: Dataset, { shard, skip = 0 }: PartOptions): DatasetShard {
  const [start, end] = shardRange(whole.count, shard);
  checkInteger('skip', skip, 0, end - start);
  const first = start + skip;
  return {
    whole,
    first,
    count: end - first,
    read: (index) => whole.read(first + index),
    close() {},
  };
}
