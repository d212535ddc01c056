// The default compressed back-projection, which starts as filtered back-propagation.
//
// The kernel exp(−iωρ cos t) is even in t, so mirror-image angles are summed before the butterfly.
// That fixed step stands in for one level, and leaves a quarter of the block pairs. Its symmetry
// about t = π/2 then makes the product a quadratic form, which needs about half of those.
import { compress } from '../../butterfly/compress.js';
import { checkRank, levelRanks, type Tree } from '../../butterfly/tree.js';
import type { Entry } from '../../core/arrays.js';
import { periodicSinc } from '../../numerics/resample.js';
import { type PolarGrid, unaliasedGrid } from '../equivariant/polar-grid.js';
import { angularWeight } from '../equivariant/weighting.js';
import type { Problem } from '../types.js';
import { butterflyChain } from './chain.js';
import { kernelRows, type KernelRows } from './kernel-rows.js';
import type { ButterflyDesign, ButterflySettings } from './settings.js';

/** Computed factors need only small corrections, and each step's errors add up along the chain. */
const FACTOR_RATE = 0.05;

/** Each frequency's default rank is the lowest that holds its kernel to this relative error. */
const KERNEL_TOLERANCE = 0.02;

/** The uncompressed model's grid, with as many more radii as fill the last leaf. */
export function foldedGrid(problem: Problem, levels: number): PolarGrid {
  const grid = unaliasedGrid(problem);
  const leaves = 2 ** (levels - 1);
  const radii = leaves * Math.ceil(grid.radii / leaves);
  const radiusStep = (grid.radiusStep * grid.radii) / radii;
  return { ...grid, radii, radiusStep, firstRadius: (grid.firstRadius * grid.radii) / radii };
}

function foldedTree(angles: number, grid: PolarGrid, levels: number): Tree {
  return { rows: angles / 2, columns: grid.radii, levels: levels - 1 };
}

/** The rows are the angles (m + ½) · 2π / n. The gain takes unit variance to about unit variance. */
function foldedKernel({ rows }: Tree, grid: PolarGrid, frequency: number): KernelRows {
  const gain = Math.sqrt(2 * Math.PI * frequency) / (2 * rows);
  return kernelRows(grid, frequency, gain, (row) => (Math.PI * (row + 0.5)) / rows);
}

export function chooseRanks(
  problem: Problem,
  grid: PolarGrid,
  levels: number,
  rank?: number,
): number[] {
  const tree = foldedTree(problem.angles, grid, levels);
  if (rank !== undefined) checkRank(tree, rank);
  const largest = Math.max(...levelRanks(tree));
  return problem.frequencies.map((frequency) => {
    if (rank !== undefined) return rank;
    let lowest = 1;
    while (
      lowest < largest &&
      compress(tree, foldedKernel(tree, grid, frequency), { rank: lowest }).error > KERNEL_TOLERANCE
    )
      lowest++;
    return lowest;
  });
}

/** The image has angular modes up to 2ωρ = ω. Where n shifts would alias them, the data get a twin, for 2n. */
export const needsTwin = (n: number, frequency: number): boolean => 4 * Math.PI * frequency > n;

/** [to, from]. On both axes it makes the twin: the data, turned by half a step between angles. */
export function halfStep(n: number): Entry {
  return (to, from) => periodicSinc(n, (to + 0.5 - from) / n);
}

/** [the grid's angle, shift]. Shift j is folded about the angle j − ½, and its twin, n + j, about j. */
export function shiftsToGrid(n: number, shifts: number, grid: PolarGrid): Entry {
  return (angle, shift) =>
    periodicSinc(shifts, angle / grid.angles - ((shift % n) - (shift < n ? 0.5 : 0)) / n);
}

export function foldedDesign(
  { angles: n, frequencies }: Problem,
  settings: ButterflySettings,
): ButterflyDesign {
  const { grid, levels, ranks, resnetDepth } = settings;
  const tree = foldedTree(n, grid, levels);
  const chains = frequencies.map((frequency, f) =>
    butterflyChain({
      name: `butterfly/${f}`,
      tree,
      kernel: foldedKernel(tree, grid, frequency),
      rank: ranks[f],
      resnetDepth,
      rate: FACTOR_RATE,
    }),
  );
  return {
    grid,
    channels: 2 * frequencies.length,
    parameters: chains.flatMap(({ parameters }) => parameters),
    weighting: angularWeight(n),
    chains,
  };
}
