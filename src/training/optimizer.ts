// Adam, and SOAP (Vyas et al., 2024): Adam in the eigenbasis of each axis's gradient covariance.
// A tensor without axes gets plain Adam.
import binaries from '../wasm/generated/dense.js';
import { padToLanes } from '../wasm/kernel.js';
import { instantiate } from '../wasm/load.js';
import { linkPool, ThreadPool } from '../wasm/thread-pool.js';
import {
  type Axis,
  createStep,
  type Kernels,
  type OptimizerSettings,
  type Partition,
  type StepHelper,
} from './optimizer-step.js';

export interface OptimizedTensor {
  /** Position in the flat weights, a multiple of four. */
  offset: number;
  length: number;
  axes: number[];
  rate: number;
}

export interface Optimizer {
  /** Live views. `state` is all that a resumed run needs besides the weights. */
  weights: Float32Array;
  state: Float32Array;
  /** The weights, for other threads to read before the next update. */
  sendable(): Float32Array;
  /** Sums gradients in the order given, and returns the sum's norm. */
  accumulate(gradients: Float32Array[]): number;
  /** Applies the accumulated gradient. Steps count from 1. */
  update(step: number, learningRate: number): Promise<void>;
}

/** Where threads can share memory, the `helpers` each take a part of every step. */
export async function createOptimizer(
  tensors: OptimizedTensor[],
  length: number,
  settings: OptimizerSettings,
  helpers: StepHelper[] = [],
): Promise<Optimizer> {
  const link = helpers.length > 0 ? linkPool(helpers.length + 1) : undefined;
  if (!link) helpers = [];
  const { kernels, arena } = await instantiate<Kernels>(
    binaries,
    undefined,
    link && new ThreadPool(link),
  );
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

  const longest = Math.max(...tensors.map((tensor) => tensor.length));
  const partitions = Array.from({ length: helpers.length + 1 }, () => ({
    tensors: [] as Partition['tensors'],
    scratch: [arena.zeros(longest + 8), arena.zeros(longest + 8)],
    settings,
    cost: 0,
  }));
  tensors.forEach(({ offset, length: count, rate, axes }, index) => {
    const [own, direction, first, second] = [weights, gradient, firstMoment, secondMoment].map(
      (base) => base + 4 * offset,
    );
    const idlest = partitions.reduce((a, b) => (b.cost < a.cost ? b : a));
    idlest.tensors.push({
      index,
      count,
      rate,
      axes: axesOf[index],
      weights: own,
      direction,
      first,
      second,
    });
    idlest.cost += count * axes.reduce((sum, size) => sum + size, 1);
  });
  await Promise.all(
    helpers.map((helper, i) => helper.takePartition(link!.memory, partitions[i + 1])),
  );
  const ownStep = createStep(kernels, partitions[0]);
  const live = arena.f32(weights, length);

  return {
    weights: live,
    // Posting a view would clone all of its memory, unless that is shared.
    sendable: () => (link ? live : live.slice()),
    state: arena.f32(state, stateLength),
    accumulate(gradients) {
      gradients.forEach((values, i) => {
        arena.f32(i === 0 ? gradient : incoming, length).set(values);
        if (i > 0) kernels.combine(length, 1, incoming, 1, gradient);
      });
      const norm = Math.sqrt(kernels.squaredNorm(length, gradient));
      const { maxNorm } = settings;
      if (norm > maxNorm) kernels.combine(length, 0, gradient, maxNorm / norm, gradient);
      return norm;
    },
    async update(step, learningRate) {
      const others = helpers.map((helper) => helper.step(step, learningRate));
      ownStep(step, learningRate);
      await Promise.all(others);
    },
  };
}
