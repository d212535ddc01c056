import type { Objective } from './objective.js';
import type { GradientWorker } from './types.js';

/** The object that a worker thread exposes for training. tfjs loads when it is configured. */
export function createGradientWorker(): GradientWorker & { dispose(): void } {
  let objective: Objective;
  return {
    async configure(job) {
      objective = await (await import('./objective.js')).createObjective(job);
      return objective.backend;
    },
    gradients: async (weights, shards) => objective.gradients(weights, shards),
    errors: async (weights, examples) => objective.errors(weights, examples),
    dispose: () => objective?.release(),
  };
}
