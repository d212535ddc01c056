// The compressed back-projection (the paper's section 3.2). With Λ_j the data shifted by j on both axes,
//   α(θ_j, ·) = diag(K* Λ_j K),  K = U G…G M H…H V,
// one sparse factor at a time. All shifts share the factors, so turning the data turns α.
//
// The matrices x are [node, row, column, lane]. A lane is one shift of one sample. A node is a range of
// radii: only the diagonal is wanted, so the blocks between different ranges are never formed.
import type { Chain, ChainStep } from '../network/compressed/chain.js';
import {
  foldedDesign,
  halfStep,
  needsTwin,
  shiftsToGrid,
} from '../network/compressed/folded-design.js';
import { paperButterflyDesign } from '../network/compressed/paper-design.js';
import { inputSide, nodesOf, outputSide } from '../network/compressed/plan.js';
import type { ButterflySettings } from '../network/compressed/settings.js';
import type { Problem } from '../network/types.js';
import { each, fixed, mapAndSwap, product, toComplex } from './complex.js';
import type { Complex, StockProjection, Tensor, TensorFlow, Weights } from './types.js';

/** Λ [batch, source, receiver] → every Λ_j, as [receiver, source, batch · j]. */
function allShifts(tf: TensorFlow, data: Tensor): Tensor {
  const [batch, n] = data.shape;
  const wide = tf.concat([data, data], 2);
  const periodic = tf.concat([wide, wide], 1);
  const shifts = Array.from({ length: n }, (_, j) => tf.slice(periodic, [0, j, j], [batch, n, n]));
  return tf.transpose(tf.reshape(tf.stack(shifts, 1), [-1, n, n]), [2, 1, 0]);
}

/** T* x T for a block-diagonal T, or Tᵀ x T. Each child of a node has a T of its own. */
function sandwich(
  tf: TensorFlow,
  x: Complex,
  step: ChainStep,
  weights: Weights,
  conjugate: boolean,
): Complex {
  const { children, blocks, inputs } = step;
  const nodes = nodesOf(step);
  // Tᵀ, as [node · block, output, input].
  const factor = each(toComplex(tf, weights[step.factor], 3), (part) =>
    tf.transpose(part, [0, 2, 1]),
  );

  /** Multiplies from the left, and swaps rows with columns. Twice over, that is both sides. */
  function multiply(left: Complex, right: Complex, columns: number): Complex {
    const strips = each(right, (part) => tf.reshape(part, [nodes * blocks, inputs, -1]));
    return each(product(tf, left, strips), (part) =>
      tf.transpose(tf.reshape(part, [nodes, outputSide(step), columns, -1]), [0, 2, 1, 3]),
    );
  }

  const forEachChild = each(x, (part) =>
    tf.concat(new Array<Tensor>(children).fill(tf.reshape(part, [step.parents, -1])), 1),
  );
  const first = conjugate ? { re: factor.re, im: tf.neg(factor.im) } : factor;
  return multiply(factor, multiply(first, forEachChild, inputSide(step)), outputSide(step));
}

/** The paper's algorithm 2, from x [row, column, lane] to the diagonal [lane, ρ]. */
function butterfly(
  tf: TensorFlow,
  x: Complex,
  { steps }: Chain,
  weights: Weights,
  conjugate: boolean,
): Complex {
  for (const step of steps) {
    const next = sandwich(tf, x, step, weights, conjugate);
    if (step.gates === undefined) {
      x = next;
      continue;
    }
    // A step of the switch's ResNet, with a gate for each row.
    const gates =
      typeof step.gates === 'number'
        ? step.gates
        : tf.reshape(weights[step.gates], [nodesOf(step), -1, 1, 1]);
    const branch = each(next, (part) => tf.mul(gates, tf.relu(part)));
    x = { re: tf.add(x.re, branch.re), im: tf.add(x.im, branch.im) };
  }
  return each(x, (part) => tf.transpose(tf.reshape(part, [part.shape[0], -1])));
}

/** The paper's own form, with one θ for each of the data's angles. */
export function paperButterflyProjection(
  tf: TensorFlow,
  problem: Problem,
  settings: ButterflySettings,
): StockProjection {
  const design = paperButterflyDesign(problem, settings);
  return {
    design,
    project(data, f, weights) {
      const shifts = each(data, (part) => allShifts(tf, part));
      const alpha = butterfly(tf, shifts, design.chains[f], weights, true);
      return each(alpha, (part) => tf.reshape(part, [-1, problem.angles, design.grid.radii]));
    },
  };
}

/**
 * Halves each side of Λ_j [receiver, source, lane]. K(−t) = K(t), so mirror-image angles are summed.
 * K(π − t) = conj K(t), so with the receivers counted from π, K* Λ K becomes Kᵀ x K. The diagonal of
 * that sees only x + xᵀ, for which a triangle of blocks can stand.
 */
function fold(tf: TensorFlow, shifts: Tensor, triangle: Tensor): Tensor {
  const [before, after] = tf.split(shifts, 2, 0);
  const [first, second] = tf.split(tf.add(tf.reverse(before, 0), after), 2, 1);
  const x = tf.add(first, tf.reverse(second, 1));
  return tf.mul(tf.add(x, tf.transpose(x, [1, 0, 2])), tf.expandDims(triangle, 2));
}

/** The default folds the data first, and interpolates α to a finer grid of θ. */
export function foldedProjection(
  tf: TensorFlow,
  problem: Problem,
  settings: ButterflySettings,
): StockProjection {
  const design = foldedDesign(problem, settings);
  const [n, { grid, chains }] = [problem.angles, design];
  const blockOf = (index: number): number => Math.floor(index / chains[0].steps[0].inputs);
  // 1 above the diagonal's blocks, ½ on them and 0 below.
  const triangle = fixed(
    tf,
    n / 2,
    n / 2,
    (row, column) => (1 + Math.sign(blockOf(column) - blockOf(row))) / 2,
  );
  const turn = fixed(tf, n, n, halfStep(n));
  const shiftCounts = problem.frequencies.map((frequency) => (needsTwin(n, frequency) ? 2 * n : n));
  const toGrid = shiftCounts.map((count) =>
    fixed(tf, grid.angles, count, shiftsToGrid(n, count, grid)),
  );

  function withTwins(data: Tensor): Tensor {
    const twins = mapAndSwap(tf, turn(), mapAndSwap(tf, turn(), data));
    return tf.reshape(tf.stack([data, twins], 1), [-1, n, n]);
  }

  return {
    design,
    project(data, f, weights) {
      const samples = shiftCounts[f] > n ? each(data, withTwins) : data;
      const folded = each(samples, (part) => fold(tf, allShifts(tf, part), triangle()));
      return each(butterfly(tf, folded, chains[f], weights, false), (part) => {
        const byShift = tf.reshape(part, [-1, shiftCounts[f], grid.radii]);
        return tf.transpose(mapAndSwap(tf, toGrid[f](), byShift), [0, 2, 1]);
      });
    },
  };
}
