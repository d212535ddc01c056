// Teaches a network that goes from a ring's data to η in one pass.
import { breathe } from '../core/task.js';
import { loadOnePassNetwork } from '../network/registry.js';
import type { ModelConfig } from '../network/types.js';
import { createDataParallel } from './data-parallel.js';
import { readExample } from './examples.js';
import type { Course, Curriculum, Phase } from './curriculum.js';
import { createObjective } from './objective.js';
import { surveyDataset } from './survey.js';
import type { Example } from './types.js';

export async function plainPhase(
  { job, workers, split, read }: Course,
  config: ModelConfig,
  until: number,
): Promise<Phase> {
  const batchAt = (step: number): Example[] =>
    Array.from({ length: job.batchSize }, (_, i) => {
      const draw = step * job.batchSize + i;
      return { ...read(split.sampleAt(draw)), draw };
    });
  const parameters = (await loadOnePassNetwork(config.architecture)).parameters(config);
  return {
    parameters,
    until,
    async begin() {
      const parallel = await createDataParallel({ ...job, config }, workers, parameters);
      let next: Example[] | undefined;
      return {
        backend: () => parallel.backend,
        async gradients(weights, step) {
          // The next batch is read while the workers compute.
          const [shards, batch] = await Promise.all([
            parallel.gradients(weights, next ?? batchAt(step)),
            breathe().then(() => batchAt(step + 1)),
          ]);
          next = batch;
          return shards;
        },
        validate: (weights) => parallel.meanError(weights, split.validation, read),
      };
    },
  };
}

export const onePassCurriculum: Curriculum<Example> = {
  survey: (dataset) => surveyDataset(dataset, false),
  read: readExample,
  phases: async (course) => [await plainPhase(course, course.job.config, 1)],
  createObjective,
};
