// What a thread can do. Each part loads on first use, so a thread that only simulates stays small.
import type { Services } from './serve.js';

export const services = {
  async forward() {
    const { simulate, waveField } = await import('../forward/index.js');
    const { makeSample } = await import('../jobs/generate.js');
    return { simulate, waveField, makeSample };
  },
  async pipeline(settings: object) {
    const { createPipeline } = await import('../jobs/reconstruct.js');
    return createPipeline(settings);
  },
  async jobs() {
    const { reconstruct } = await import('../jobs/reconstruct.js');
    const { train } = await import('../jobs/train.js');
    return { reconstruct, train };
  },
  async gradients() {
    const { createGradientWorker } = await import('../training/gradient-worker.js');
    return createGradientWorker();
  },
} satisfies Services;
