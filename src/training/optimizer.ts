// Adam, and SOAP (Vyas et al., 2024): Adam in the eigenbasis of each axis's gradient covariance.
// A tensor without axes gets plain Adam.
import binaries from '../wasm/generated/dense.js';
import { type Exports, padToLanes } from '../wasm/kernel.js';
import { instantiate } from '../wasm/load.js';

export interface OptimizedTensor {
  /** Position in the flat weights, a multiple of four. */
  offset: number;
  length: number;
  axes: number[];
  rate: number;
}

export interface OptimizerSettings {
  beta1: number;
  beta2: number;
  epsilon: number;
  /** Bounds on the gradient's norm, and on each entry of Adam's direction. */
  maxNorm: number;
  maxDirection: number;
}

export interface Optimizer {
  /** Live views. `state` is all that a resumed run needs besides the weights. */
  weights: Float32Array;
  state: Float32Array;
  /** Sums gradients in the order given, and returns the sum's norm. */
  accumulate(gradients: Float32Array[]): number;
  /** Applies the accumulated gradient. Steps count from 1. */
  update(step: number, learningRate: number): void;
}

/** Matrices are size × stride. The covariance is kept in the basis, where it stays nearly diagonal. */
interface Axis {
  size: number;
  stride: number;
  covariance: number;
  basisRows: number;
  basisColumns: number;
}

type Kernels = Exports<
  'gemm' | 'transposeRows' | 'combine' | 'squaredNorm' | 'adamDirection' | 'jacobiSweep'
>;

const REFRESH_INTERVAL = 10;
const FIRST_SWEEPS = 6;
const MIN_CORRELATION = 0.02;

export async function createOptimizer(
  tensors: OptimizedTensor[],
  length: number,
  { beta1, beta2, epsilon, maxNorm, maxDirection }: OptimizerSettings,
): Promise<Optimizer> {
  const { kernels, arena } = await instantiate<Kernels>(binaries);
  const [weights, gradient, incoming] = [0, 1, 2].map(() => arena.zeros(length + 8));

  const axisSizes = tensors.flatMap(({ axes }) => axes);
  const stateLength = axisSizes.reduce(
    (sum, size) => sum + 3 * size * padToLanes(size),
    2 * length,
  );
  const state = arena.zeros(stateLength);
  let taken = 0;
  const take = (count: number): number => state + 4 * ((taken += count) - count);
  const [firstMoment, secondMoment] = [take(length), take(length)];
  const axesOf = tensors.map(({ axes }) =>
    axes.map((size): Axis => {
      const stride = padToLanes(size);
      const [covariance, basisRows, basisColumns] = [0, 1, 2].map(() => take(size * stride));
      for (const basis of [basisRows, basisColumns]) {
        for (let i = 0; i < size; i++) arena.f32(basis, size * stride)[i * stride + i] = 1;
      }
      return { size, stride, covariance, basisRows, basisColumns };
    }),
  );

  /** In place. Each product turns the leading axis and moves it last, so all end where they began. */
  function rotate(
    values: number,
    count: number,
    axes: Axis[],
    into: boolean,
    observe = false,
  ): void {
    axes.forEach(({ size, stride, covariance, basisRows, basisColumns }, i) => {
      const [from, to] = [
        i === 0 ? values : scratch[i % 2],
        i === axes.length - 1 && i > 0 ? values : scratch[(i + 1) % 2],
      ];
      const rest = count / size;
      kernels.gemm(
        rest,
        size,
        size,
        from,
        1,
        rest,
        into ? basisColumns : basisRows,
        stride,
        to,
        size,
        false,
      );
      if (observe) kernels.gemm(size, size, rest, to, 1, size, to, size, covariance, stride, true);
    });
    if (axes.length === 1) arena.f32(values, count).set(arena.f32(scratch[1], count));
  }

  /** `vectors` are held in the bases, and move to the new ones. */
  function refreshBases(vectors: number[], count: number, axes: Axis[], sweeps: number): void {
    for (const vector of vectors) rotate(vector, count, axes, false);
    for (const { size, stride, covariance, basisRows, basisColumns } of axes) {
      for (let i = 0; i < sweeps; i++)
        kernels.jacobiSweep(size, stride, covariance, basisRows, MIN_CORRELATION);
      kernels.transposeRows(size, size, basisRows, stride, basisColumns, stride);
      kernels.combine(size * stride, 0, covariance, beta2 ** REFRESH_INTERVAL, covariance);
    }
    for (const vector of vectors) rotate(vector, count, axes, true);
  }

  const longest = Math.max(...tensors.map((tensor) => tensor.length));
  const scratch = [arena.zeros(longest + 8), arena.zeros(longest + 8)];

  return {
    weights: arena.f32(weights, length),
    state: arena.f32(state, stateLength),
    accumulate(gradients) {
      gradients.forEach((values, i) => {
        arena.f32(i === 0 ? gradient : incoming, length).set(values);
        if (i > 0) kernels.combine(length, 1, incoming, 1, gradient);
      });
      const norm = Math.sqrt(kernels.squaredNorm(length, gradient));
      if (norm > maxNorm) kernels.combine(length, 0, gradient, maxNorm / norm, gradient);
      return norm;
    },
    update(step, learningRate) {
      const correction = Math.sqrt(1 - beta2 ** step) / (1 - beta1 ** step);
      tensors.forEach(({ offset, length: count, rate }, t) => {
        const [direction, first, second] = [gradient, firstMoment, secondMoment].map(
          (base) => base + 4 * offset,
        );
        rotate(direction, count, axesOf[t], true, true);
        // Tensors take turns, so that every step costs the same. The first steps need good bases at
        // once: a steep direction that leaks into the others' second moments stalls them for long.
        if (step < REFRESH_INTERVAL || (step + t) % REFRESH_INTERVAL === 0) {
          refreshBases([first, direction], count, axesOf[t], step === 1 ? FIRST_SWEEPS : 1);
        }
        kernels.adamDirection(
          count,
          direction,
          first,
          second,
          beta1,
          beta2,
          correction,
          epsilon,
          maxDirection,
        );
        rotate(direction, count, axesOf[t], false);
        kernels.combine(count, -learningRate * rate, direction, 1, weights + 4 * offset);
      });
    },
  };
}
