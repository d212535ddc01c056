import { isCascade } from '../network/cascade/settings.js';
import type { Objective } from './objective.js';
import type { GradientWorker } from './types.js';

/** The object that a worker thread exposes for training. tfjs loads when it is configured. */
export function createGradientWorker(): GradientWorker & { dispose(): void } {
  let objective: Objective | undefined;
  function dispose(): void {
    objective?.release();
    objective = undefined;
  }
  return {
    async configure(job, fixed = {}) {
      dispose();
      const { config } = job;
      objective = isCascade(config)
        ? await (
            await import('./cascade/objective.js')
          ).createStageObjective({ ...job, config }, fixed)
        : await (await import('./objective.js')).createObjective(job);
      return objective.backend;
    },
    gradients: async (weights, shards) => objective!.gradients(weights, shards),
    errors: async (weights, examples) => objective!.errors(weights, examples),
    rollouts: async (weights, examples) => objective!.rollouts!(weights, examples),
    dispose,
  };
}
