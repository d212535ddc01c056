// Computes the factors. One pass up the tree of row blocks projects each block on its strongest
// directions, so the discarded energies add up to the squared error, and each row of the matrix is
// read once. A pass back from the columns then moves the singular values into the switch.
import { addMultiple } from '../numerics/complex-vectors.js';
import {
  orthonormalise,
  singularDirections,
  zeroRows,
  type Direction,
  type Rows,
} from '../numerics/decompositions.js';
import type { Factor, FactorShape } from './kernels.js';
import { factorShapes, levelRanks, switchLevel, type Tree } from './tree.js';

export interface Compression {
  /** U, G…G, M, H*…H*, V* */
  factors: Factor[];
  /** Of each level. */
  ranks: number[];
  /** ‖K − factors‖ / ‖K‖ in the Frobenius norm, before rounding to float32. */
  error: number;
}

export type Accuracy = { rank: number } | { tolerance: number };

/** One block's matrix, [inputs][outputs]. Its first `split` inputs come from the upper half. */
interface Transfer {
  matrix: Rows;
  split: number;
}

/** How many of the directions hold all but the fraction `allowed` of the energy. */
function neededRank(directions: Direction[], allowed: number): number {
  let budget = allowed * directions.reduce((sum, { energy }) => sum + energy, 0);
  let rank = directions.length;
  while (rank > 1 && (budget -= directions[rank - 1].energy) >= 0) rank--;
  return rank;
}

/** Yields after each leaf, so that the caller can report progress or stop. */
function* project(tree: Tree, readRow: (row: number) => Float64Array, accuracy: Accuracy) {
  const { rows, columns, levels } = tree;
  const leaves = 2 ** levels;
  const limits = levelRanks(tree, 'rank' in accuracy ? accuracy.rank : Infinity);
  /** [level][column block, row block] */
  const transfers: Transfer[][] = limits.map(() => new Array<Transfer>(leaves));
  let total = 0;
  let discarded = 0;

  function reduce(stack: Rows, split: number, level: number, rowBlock: number): Rows {
    const width = (2 * columns) / 2 ** level;
    const cut = (matrix: Rows, i: number): Rows =>
      matrix.map((row) => row.subarray(i * width, (i + 1) * width));
    const pieces = Array.from({ length: 2 ** level }, (_, i) => cut(stack, i));
    const spectra = pieces.map(singularDirections);
    let rank = limits[level];
    if ('tolerance' in accuracy) {
      const allowed = accuracy.tolerance ** 2 / (levels + 1);
      rank = Math.min(rank, Math.max(...spectra.map((s) => neededRank(s, allowed))));
    }
    const reduced = zeroRows(rank, columns);
    spectra.forEach((directions, i) => {
      const matrix = zeroRows(stack.length, rank);
      const target = cut(reduced, i);
      directions.forEach(({ energy, vector }, b) => {
        if (level === 0) total += energy;
        if (b >= rank) return void (discarded += energy);
        pieces[i].forEach((row, a) => {
          addMultiple(target[b], vector[2 * a], vector[2 * a + 1], row);
          matrix[a][2 * b] = vector[2 * a];
          matrix[a][2 * b + 1] = -vector[2 * a + 1];
        });
      });
      transfers[level][(i * leaves) / 2 ** level + rowBlock] = { matrix, split };
    });
    return reduced;
  }

  // Row blocks merge as the digits of a binary counter carry, so only one a level is in memory.
  const waiting: Rows[] = [];
  const leafSize = rows / leaves;
  for (let leaf = 0; leaf < leaves; leaf++) {
    const leafRows = Array.from({ length: leafSize }, (_, i) => readRow(leaf * leafSize + i));
    let reduced = reduce(leafRows, leafSize, 0, leaf);
    for (let level = 1; (leaf + 1) % 2 ** level === 0; level++) {
      const upper = waiting.pop()!;
      reduced = reduce([...upper, ...reduced], upper.length, level, leaf >> level);
    }
    waiting.push(reduced);
    yield;
  }
  return { transfers, remainder: waiting[0], error: total > 0 ? Math.sqrt(discarded / total) : 0 };
}

/** Pads a block to its level's rank. */
function padded({ matrix, split }: Transfer, { inputs, outputs }: FactorShape): Rows {
  const result = zeroRows(inputs, outputs);
  matrix.forEach((row, a) => result[a < split ? a : inputs / 2 + a - split].set(row));
  return result;
}

function multiply(left: Rows, right: Rows): Rows {
  return left.map((row) => {
    const product = new Float64Array(row.length);
    right.forEach((other, k) => addMultiple(product, row[2 * k], row[2 * k + 1], other));
    return product;
  });
}

/** Makes the rows of a factor orthonormal, and returns what each block before it must absorb. */
function normalise(matrices: Rows[], shape: FactorShape): Rows[] {
  const { parents, children, blocks, inputs, outputs } = shape;
  // A factor with two children also merges two blocks of the level before.
  const rank = inputs / children;
  return Array.from({ length: parents * blocks * children }, (_, source) => {
    const parent = Math.floor(source / (blocks * children));
    const block = Math.floor(source / children) % blocks;
    const first = (source % children) * rank;
    const parts = Array.from({ length: children }, (_, child) =>
      matrices[(parent * children + child) * blocks + block].slice(first, first + rank),
    );
    const joined = zeroRows(rank, children * outputs);
    parts.forEach((part, c) => part.forEach((row, a) => joined[a].set(row, 2 * c * outputs)));
    const triangle = orthonormalise(joined);
    parts.forEach((part, c) =>
      part.forEach((row, a) => row.set(joined[a].subarray(2 * c * outputs, 2 * (c + 1) * outputs))),
    );
    return triangle;
  });
}

function flatten(matrices: Rows[]): Float32Array {
  const rows = matrices.flat();
  const weights = new Float32Array(rows.length * rows[0].length);
  rows.forEach((row, i) => weights.set(row, i * row.length));
  return weights;
}

/** `readRow` gives a row of the matrix, interleaved complex. Yields 2^levels times. */
export function* compressInSteps(
  tree: Tree,
  readRow: (row: number) => Float64Array,
  accuracy: Accuracy,
): Generator<void, Compression> {
  const { transfers, remainder, error } = yield* project(tree, readRow, accuracy);
  const ranks = transfers.map((level) =>
    level.reduce((most, { matrix }) => Math.max(most, matrix[0].length / 2), 0),
  );
  const shapes = factorShapes(tree, ranks);
  const middle = switchLevel(tree.levels) + 1;
  const matrices = transfers.map((level, l) =>
    level.map((transfer) => padded(transfer, shapes[l < middle ? l : l + 1])),
  );
  const width = (2 * tree.columns) / 2 ** tree.levels;
  matrices.splice(middle, 0, []);
  matrices.push(
    transfers[0].map((_, leaf) => remainder.map((r) => r.slice(leaf * width, (leaf + 1) * width))),
  );
  for (let i = shapes.length - 1; i > middle; i--) {
    matrices[i - 1] = normalise(matrices[i], shapes[i]).map((triangle, block) =>
      i - 1 === middle ? triangle : multiply(matrices[i - 1][block], triangle),
    );
  }
  const factors = shapes.map((shape, i) => ({ ...shape, weights: flatten(matrices[i]) }));
  return { factors, ranks, error };
}

export function compress(...problem: Parameters<typeof compressInSteps>): Compression {
  const steps = compressInSteps(...problem);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
