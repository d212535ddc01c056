// The optimizer's step for some of its tensors. They are independent, so threads can each take some.
import binaries from '../wasm/generated/dense.js';
import type { Exports } from '../wasm/kernel.js';
import { instantiateShared } from '../wasm/load.js';

export interface OptimizerSettings {
  beta1: number;
  beta2: number;
  epsilon: number;
  /** Bounds on the gradient's norm, and on each entry of Adam's direction. */
  maxNorm: number;
  maxDirection: number;
}

/** Matrices are size × stride. The covariance is kept in the basis, where it stays nearly diagonal. */
export interface Axis {
  size: number;
  stride: number;
  covariance: number;
  basisRows: number;
  basisColumns: number;
}

/** Arrays are addresses. */
export interface Partition {
  tensors: {
    index: number;
    count: number;
    rate: number;
    axes: Axis[];
    weights: number;
    /** The gradient, until the step overwrites it. */
    direction: number;
    first: number;
    second: number;
  }[];
  /** Two arrays, each as long as any tensor. */
  scratch: number[];
  settings: OptimizerSettings;
}

export type Kernels = Exports<
  | 'gemm'
  | 'copyRows'
  | 'transposeRows'
  | 'combine'
  | 'squaredNorm'
  | 'adamDirection'
  | 'jacobiSweep'
>;

/** Steps count from 1. */
export type Step = (step: number, learningRate: number) => void;

const REFRESH_INTERVAL = 10;
const FIRST_SWEEPS = 6;
const MIN_CORRELATION = 0.02;

export function createStep(kernels: Kernels, { tensors, scratch, settings }: Partition): Step {
  const { beta1, beta2, epsilon, maxDirection } = settings;

  /** In place. Each product turns the leading axis and moves it last, so all end where they began. */
  function rotate(
    values: number,
    count: number,
    axes: Axis[],
    into: boolean,
    observe = false,
  ): void {
    let from = values;
    axes.forEach(({ size, stride, covariance, basisRows, basisColumns }, i) => {
      const [to, rest] = [scratch[i % 2], count / size];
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
      from = to;
    });
    // A product would also rewrite the start of the next tensor, which may be another thread's.
    if (from !== values) kernels.copyRows(1, count, from, 0, values, 0, false);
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

  return (step, learningRate) => {
    const correction = Math.sqrt(1 - beta2 ** step) / (1 - beta1 ** step);
    for (const { index, count, rate, axes, weights, direction, first, second } of tensors) {
      rotate(direction, count, axes, true, true);
      // Tensors take turns, so that every step costs the same. The first steps need good bases at
      // once: a steep direction that leaks into the others' second moments stalls them for long.
      if (step < REFRESH_INTERVAL || (step + index) % REFRESH_INTERVAL === 0)
        refreshBases([first, direction], count, axes, step === 1 ? FIRST_SWEEPS : 1);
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
      rotate(direction, count, axes, false);
      kernels.combine(count, -learningRate * rate, direction, 1, weights);
    }
  };
}

/** Another thread's part in an optimizer whose memory is shared. */
export interface StepHelper {
  takePartition(memory: WebAssembly.Memory, partition: Partition): Promise<void>;
  step(...args: Parameters<Step>): Promise<void>;
}

export function createStepHelper(): StepHelper {
  let step: Step;
  return {
    async takePartition(memory, partition) {
      step = createStep((await instantiateShared(binaries, memory)) as Kernels, partition);
    },
    step: async (...args) => step(...args),
  };
}
