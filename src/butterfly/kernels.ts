// The butterfly kernels, and the shape of a factor as they see it.
import binaries from '../wasm/generated/butterfly.js';
import type { Exports } from '../wasm/kernel.js';
import { instantiate, type KernelInstance, type SimdBuild } from '../wasm/load.js';
import { instantiateOp } from '../wasm/network-memory.js';

/**
 * A sparse factor. It takes a row vector [parents, blocks, inputs] to one of
 * [parents, children, blocks, outputs]: each child reads its parent through a block-diagonal matrix.
 */
export interface FactorShape {
  parents: number;
  children: number;
  blocks: number;
  inputs: number;
  outputs: number;
}

export interface Factor extends FactorShape {
  /** [parents, children, blocks, inputs, outputs, re/im] */
  weights: Float32Array;
}

export type Extents = [number, number, number, number, number];

export function extentsOf({ parents, children, blocks, inputs, outputs }: FactorShape): Extents {
  return [parents, children, blocks, inputs, outputs];
}

/** Independent problems that the lane kernels carry at once, and the bytes of a number of each. */
export const LANES = 16;
export const ELEMENT_BYTES = 8 * LANES;

export type ButterflyKernels = KernelInstance<
  Exports<
    | 'multiplyVector'
    | 'multiplyVectorBack'
    | 'multiplyLanes'
    | 'loadLanes'
    | 'storeLanes'
    | 'sandwich'
    | 'sandwichGradient'
    | 'addGated'
    | 'addGatedGradient'
    | 'skew'
    | 'gatherShifts'
    | 'gatherFoldedShifts'
  >
>;

export function loadButterflyKernels(build?: SimdBuild): Promise<ButterflyKernels> {
  return instantiate(binaries, build);
}

/** The same, for an op of a network. */
export function loadButterflyOp(build?: SimdBuild): Promise<ButterflyKernels> {
  return instantiateOp(binaries, build);
}
