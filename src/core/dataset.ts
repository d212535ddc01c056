import { checkInteger } from './checks.js';
import type { Dataset, Sample } from './types.js';

/** Lets a function take samples in memory wherever it takes a file. */
export function asDataset(source: Dataset | readonly Sample[]): Dataset {
  if ('read' in source) return source;
  return {
    count: source.length,
    read(index) {
      checkInteger('The sample index', index, 0, source.length - 1);
      return source[index];
    },
    close() {},
  };
}
