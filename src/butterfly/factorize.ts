import { checkArray, checkInteger } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { breathe } from '../core/task.js';
import type { TaskOptions } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { compressInSteps, type Accuracy } from './compress.js';
import { createFactorProduct } from './product.js';
import { checkRank, chooseLevels, type Tree } from './tree.js';

/** Its values, [row, column, re/im], or a function that is called once for each entry. */
type ComplexMatrix = { rows: number; columns: number } & (
  | { values: ArrayLike<number> }
  | { entry: (row: number, column: number) => readonly [re: number, im: number] }
);

interface ButterflyOptions extends Pick<TaskOptions, 'signal' | 'onProgress'> {
  /** The rank of every block. Give this or `tolerance`. */
  rank?: number;
  /** The relative error allowed, in the Frobenius norm. From 1e-6, which is the default, to 1. */
  tolerance?: number;
  /** Both sizes must be multiples of 2^levels. By default, the most that leave leaves of 4 or more. */
  levels?: number;
  /** rows / 2^levels: another way to give the levels. */
  leafSize?: number;
}

/** K ≈ U G…G M H*…H* V*. Vectors are [index, re/im] and matrices [row, column, re/im]. */
export interface ButterflyFactorization {
  readonly rows: number;
  readonly columns: number;
  readonly levels: number;
  /** The largest rank of any block. */
  readonly rank: number;
  /** The relative error in the Frobenius norm, apart from float32 rounding. */
  readonly error: number;
  /** The size of the factors; the dense matrix takes 8 · rows · columns. */
  readonly bytes: number;
  /** K x */
  apply(vector: ArrayLike<number>): Float32Array;
  /** K* y */
  applyAdjoint(vector: ArrayLike<number>): Float32Array;
  /** K* Λ K, for Λ of rows × rows. */
  applyTwoSided(matrix: ArrayLike<number>): Float32Array;
}

/** The factors are float32, whose rounding is not far below this. */
const FINEST_TOLERANCE = 1e-6;

function chooseAccuracy(tree: Tree, { rank, tolerance }: ButterflyOptions): Accuracy {
  if (rank !== undefined) {
    if (tolerance !== undefined) {
      throw new InputError('bad-option', 'Give rank or tolerance, not both.', { option: 'rank' });
    }
    checkRank(tree, rank);
    return { rank };
  }
  tolerance ??= FINEST_TOLERANCE;
  if (tolerance >= FINEST_TOLERANCE && tolerance <= 1) return { tolerance };
  throw new InputError(
    'bad-option',
    `tolerance must be from ${FINEST_TOLERANCE}, the limit of float32 factors, to 1, not ${tolerance}.`,
    { option: 'tolerance' },
  );
}

function rowReader(matrix: ComplexMatrix): (row: number) => Float64Array {
  const { rows, columns } = matrix;
  if (!('entry' in matrix)) checkArray('The matrix', matrix.values, [rows, columns, 2]);
  return (row) => {
    const values = new Float64Array(2 * columns);
    if (!('entry' in matrix)) return values.map((_, i) => matrix.values[2 * columns * row + i]);
    for (let column = 0; column < columns; column++) {
      const entry = matrix.entry(row, column);
      if (!Number.isFinite(entry?.[0]) || !Number.isFinite(entry[1])) {
        throw new InputError(
          'not-finite',
          `entry(${row}, ${column}) must give a finite [re, im], not ${String(entry)}.`,
          { index: [row, column] },
        );
      }
      values[2 * column] = entry[0];
      values[2 * column + 1] = entry[1];
    }
    return values;
  };
}

/**
 * Factors a complementary low-rank matrix, after which a product with it takes O(N log N).
 * Factoring reads every entry once, and takes O(N² rank) time and O(N log N rank) memory.
 */
export async function factorizeButterfly(
  matrix: ComplexMatrix,
  options: ButterflyOptions = {},
): Promise<ButterflyFactorization> {
  refuseUnknownOptions(options, { rank: 1, tolerance: 1, levels: 1, leafSize: 1 });
  checkInteger('rows', matrix?.rows, 1);
  checkInteger('columns', matrix.columns, 1);
  const { rows, columns } = matrix;
  const tree = { rows, columns, levels: chooseLevels({ rows, columns }, options) };
  const steps = compressInSteps(tree, rowReader(matrix), chooseAccuracy(tree, options));
  let step = steps.next();
  for (let done = 1; !step.done; done++, step = steps.next()) {
    options.onProgress?.({ stage: 'factorize', done, total: 2 ** tree.levels });
    await breathe(options.signal);
  }
  const { factors, ranks, error } = step.value;
  const product = await createFactorProduct(factors);
  return {
    ...tree,
    rank: Math.max(...ranks),
    error,
    bytes: factors.reduce((sum, { weights }) => sum + weights.byteLength, 0),
    apply(vector) {
      checkArray('The vector', vector, [columns, 2]);
      return product.apply(vector);
    },
    applyAdjoint(vector) {
      checkArray('The vector', vector, [rows, 2]);
      return product.applyAdjoint(vector);
    },
    applyTwoSided(values) {
      checkArray('The matrix', values, [rows, rows, 2]);
      return product.applyTwoSided(values);
    },
  };
}
