// Judges a factorization by one trial solve.
import { dot } from '../../numerics/vectors.js';
import type { Arena } from '../../wasm/arena.js';
import type { Tree } from './dissection.js';
import type { Precision } from './factor.js';
import type { HelmholtzKernels } from './kernels.js';

/** What a trial solve needs of a factorization and its grid. */
interface Factorization {
  grid: {
    arena: Arena;
    kernels: HelmholtzKernels;
    record: number;
    side: number;
  };
  tree: Tree;
  root: number;
  precision: Precision;
}

/** The relative error that rounding may leave in data. */
const ERROR_LIMIT = 1e-3;
/** The residual's bound assumes that all errors add up. It is at least this many times the true error, and more on large grids. */
const BOUND_EXCESS = 10;

/** Solves in place. A right-hand side that lies `inMedium` is zero in the empty boxes. */
function solve(
  { grid, tree, root, precision }: Factorization,
  vector: number,
  inMedium: boolean,
): void {
  const { arena, kernels, record } = grid;
  const scratch = arena.allocate(16 * (tree.deepest.tableEntries + 8));
  kernels.solveProbe(
    precision === 'float64',
    tree.root.record,
    root,
    record,
    vector,
    scratch,
    inMedium,
  );
}

/**
 * The relative error that rounding leaves in data, roughly; NaN if the factors are not finite. Where the
 * residual's bound cannot vouch for them, a step of iterative refinement measures the error itself.
 */
export function estimateError(factorization: Factorization): number {
  const { arena, kernels, record, side } = factorization.grid;
  const double = factorization.precision === 'float64';
  const count = 2 * (side + 2) ** 2;
  const norm = (pointer: number): number => {
    const values = double ? arena.f64(pointer, count) : arena.f32(pointer, count);
    return Math.sqrt(dot(values, values));
  };
  return arena.scoped(() => {
    const vector = arena.allocate(8 * count);
    const residual = arena.zeros(double ? 2 * count : count);
    kernels.startProbe(double, record, vector);
    solve(factorization, vector, true);
    const guess = kernels.probeError(double, record, vector, residual) / BOUND_EXCESS;
    if (!(guess > ERROR_LIMIT)) return guess;
    solve(factorization, residual, false);
    return norm(residual) / norm(vector);
  });
}

export const isAccurate = (factorization: Factorization): boolean =>
  estimateError(factorization) <= ERROR_LIMIT;
