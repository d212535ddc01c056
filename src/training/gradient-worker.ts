import { loadCurriculum } from './curricula.js';
import type { Objective } from './objective.js';
import { createStepHelper } from './optimizer-step.js';
import type { GradientWorker } from './types.js';

/** The object that a worker thread exposes for training. tfjs loads when it is configured. */
export function createGradientWorker(): GradientWorker & { dispose(): void } {
  let objective: Objective | undefined;
  function dispose(): void {
    objective?.release();
    objective = undefined;
  }
  return {
    ...createStepHelper(),
    async configure(job, fixed = {}) {
      dispose();
      objective = await (await loadCurriculum(job.config.architecture)).createObjective(job, fixed);
      return objective.backend;
    },
    gradients: async (weights, shards) => objective!.gradients(weights, shards),
    errors: async (weights, examples) => objective!.errors(weights, examples),
    rollouts: async (weights, examples) => objective!.rollouts!(weights, examples),
    dispose,
  };
}
