// The default compressed back-projection, which starts as filtered back-propagation.
//
// The kernel exp(−iωρ cos t) is even in t, so mirror-image angles are summed before the butterfly.
// That fixed step stands in for one level, and leaves a quarter of the block pairs. Its symmetry
// about t = π/2 then makes the product a quadratic form, which needs about half of those.
import { compress } from '../../butterfly/compress.js';
import { checkRank, levelRanks, type Tree } from '../../butterfly/tree.js';
import { tabulate } from '../../core/arrays.js';
import { angularWeight } from '../equivariant/back-projection.js';
import { unaliasedGrid } from '../equivariant/polar-grid.js';
import type { PolarGrid } from '../equivariant/polar-grid.js';
import type { Projection } from '../equivariant/projection.js';
import { constant } from '../ops/constant.js';
import {
  alongBothAxes,
  createLinearMaps,
  type LinearMaps,
  periodicSinc,
} from '../ops/linear-maps.js';
import * as tf from '../tf.js';
import type { Problem } from '../types.js';
import { butterflyChain } from './chain.js';
import { kernelRows, type KernelRows } from './kernel-rows.js';
import { createButterflyLayer } from './layer.js';
import type { ButterflySettings } from './settings.js';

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

/** Gives each sample [re/im, source, receiver] a twin, turned by half a step between angles. */
function createHalfSteps(maps: LinearMaps, n: number): (data: tf.Tensor) => tf.Tensor {
  const turn = maps.fixed(n, n, (to, from) => periodicSinc(n, (to + 0.5 - from) / n));
  return (data) => {
    const turned = alongBothAxes(turn, tf.reshape(data, [-1, n, n]));
    const pairs = tf.stack([data, tf.reshape(turned, data.shape)], 1);
    return tf.reshape(pairs, [-1, 2, n, n]);
  };
}

export function foldedProjection(
  { angles: n, frequencies }: Problem,
  settings: ButterflySettings,
): Projection {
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
    async build() {
      const maps = await createLinearMaps();
      const layers = await Promise.all(
        chains.map(({ steps }) => createButterflyLayer({ angles: n, folded: true, steps })),
      );
      const addHalfSteps = createHalfSteps(maps, n);
      const branches = layers.map((layer, f) => {
        // The image has angular modes up to 2ωρ = ω. Where n shifts would alias them, take 2n.
        const copies = 4 * Math.PI * frequencies[f] > n ? 2 : 1;
        // Shift j is folded about the angle j − ½, and its twin about j.
        const toGrid = maps.fixed(grid.angles, copies * n, (angle, shift) =>
          periodicSinc(copies * n, angle / grid.angles - ((shift % n) - (shift < n ? 0.5 : 0)) / n),
        );
        return (data: tf.Tensor, weights: tf.Tensor[]): tf.Tensor => {
          const shifts = layer(copies === 2 ? addHalfSteps(data) : data, weights);
          return toGrid(tf.reshape(shifts, [data.shape[0], copies * n, -1]));
        };
      });
      const byDifference = angularWeight(n);
      const jacobian = tabulate(
        n,
        n,
        (source, receiver) => byDifference[(receiver - source + n) % n],
      );
      const weighting = constant(() => tf.tensor2d(jacobian, [n, n]));
      return (data, weights) => {
        const [batch] = data.shape;
        const weighted = tf.split(tf.mul(data, weighting()), chains.length, 1);
        const images = chains.map(({ inputs }, f) => branches[f](weighted[f], inputs(weights)));
        const stacked = tf.reshape(tf.concat(images, 1), [batch, chains.length, -1, 2]);
        return tf.reshape(tf.transpose(stacked, [0, 2, 1, 3]), [
          batch,
          grid.angles,
          grid.radii,
          -1,
        ]);
      };
    },
  };
}
