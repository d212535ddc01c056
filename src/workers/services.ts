// What a thread can do. Each part loads on first use, so a thread that only simulates stays small.
import type { Measurement } from '../core/types.js';
import type { LinearizedMap } from '../forward/index.js';
import type { SampleOptions } from '../jobs/reconstruct.js';
import type { PoolLink } from '../wasm/thread-pool.js';
import { type Delegation, helpersBehind } from './helpers.js';
import type { Services } from './serve.js';

const POOLED_KERNELS = {
  helmholtz: () => import('../wasm/generated/helmholtz.js'),
  volume: () => import('../wasm/generated/volume.js'),
};

export type PooledKernels = keyof typeof POOLED_KERNELS;

export const services = {
  async forward() {
    const { simulate, waveField } = await import('../forward/index.js');
    const { makeSample } = await import('../jobs/generate.js');
    return { simulate, waveField, makeSample };
  },
  async linearized() {
    const { linearize } = await import('../forward/index.js');
    let map: LinearizedMap | undefined;
    return {
      start: async (...args: Parameters<typeof linearize>) =>
        (map = await linearize(...args)).measurement,
      jvp: (change: Parameters<LinearizedMap['jvp']>[0]) => map!.jvp(change),
      vjp: (data: Float32Array) => map!.vjp(data),
      dispose: () => map?.dispose(),
    };
  },
  async pipeline(settings: object) {
    const { createPipeline } = await import('../jobs/reconstruct.js');
    const pipeline = await createPipeline(settings);
    return {
      reconstruct: (measurement: Measurement, options: SampleOptions & Delegation) =>
        pipeline.reconstruct(measurement, { ...options, helpers: helpersBehind(options) }),
      dispose: pipeline.dispose,
    };
  },
  async misfit() {
    const { LocalWorker } = await import('../inverse/misfit/worker.js');
    return new LocalWorker();
  },
  /** Thread 0 is the lead. */
  async pool({
    link,
    number,
    kernels,
  }: {
    link: PoolLink;
    number: number;
    kernels: PooledKernels;
  }) {
    const { leadPool, servePool } = await import('../wasm/thread-pool.js');
    if (number === 0) return { dispose: leadPool(link) };
    const { instantiateShared } = await import('../wasm/load.js');
    const { default: binaries } = await POOLED_KERNELS[kernels]();
    // The lead reports a helper's failure.
    const served = servePool(link, await instantiateShared(binaries, link.memory), number).catch(
      () => {},
    );
    return { dispose: () => served };
  },
  async jobs() {
    const { reconstruct } = await import('../jobs/reconstruct.js');
    const { train } = await import('../jobs/train.js');
    return { reconstruct, train };
  },
  async volume() {
    const { invertRows } = await import('../jobs/volume.js');
    return { invertRows };
  },
  async gradients() {
    const { createGradientWorker } = await import('../training/gradient-worker.js');
    return createGradientWorker();
  },
} satisfies Services;
