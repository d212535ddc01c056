import { roundUp } from '../core/arrays.js';

/** Kernels take pointers, sizes and flags; their argument lists are in `assembly/`. */
export type Exports<Name extends string> = Record<Name, (...args: (number | boolean)[]) => number>;

/** Rounds a count of floats up to whole vectors. */
export function padToLanes(count: number): number {
  return roundUp(count, 4);
}
