// What the trainer's loop works through. A plain network has one lesson, and a cascade on a ring two.
import { breathe } from '../core/task.js';
import type { Parameter } from '../network/architecture.js';
import { isCascade } from '../network/cascade/settings.js';
import { loadArchitecture } from '../network/registry.js';
import type { Backend, Model, ModelConfig } from '../network/types.js';
import { createCrew } from './crew.js';
import type { Split } from './examples.js';
import type { Example, GradientJob, GradientWorker, ShardGradient } from './types.js';

/** All that a lesson draws on. */
export interface Course {
  job: GradientJob;
  workers: GradientWorker[];
  split: Split;
  read(index: number): Example;
}

/** Weights are flat, and only those of the lesson. Steps count from its start. */
export interface Teacher {
  backend(): Backend;
  gradients(weights: Float32Array, step: number): Promise<ShardGradient[]>;
  /** Undefined without validation samples. */
  validate(weights: Float32Array, last: boolean): Promise<number | undefined>;
  /** May adjust the trained weights. */
  finish?(weights: Float32Array): Promise<void>;
  /** What a checkpoint must keep for it. */
  memory?: Float32Array;
}

export interface Lesson {
  /** The weights that it trains. */
  parameters: Parameter[];
  /** The share of the budget by which it ends. */
  until: number;
  /** `weights` are the whole model's so far, and `memory` comes from a checkpoint. */
  begin(weights: Model['weights'], memory?: Float32Array): Promise<Teacher>;
}

/** From data to η in one pass. */
export async function plainLesson(
  { job, workers, split, read }: Course,
  config: ModelConfig,
  until: number,
): Promise<Lesson> {
  const batchAt = (step: number): Example[] =>
    Array.from({ length: job.batchSize }, (_, i) => {
      const draw = step * job.batchSize + i;
      return { ...read(split.sampleAt(draw)), draw };
    });
  return {
    parameters: (await loadArchitecture(config.architecture)).parameters(config),
    until,
    async begin() {
      const crew = await createCrew({ ...job, config }, workers);
      let next: Example[] | undefined;
      return {
        backend: () => crew.backend,
        async gradients(weights, step) {
          // The next batch is read while the workers compute.
          const [shards, batch] = await Promise.all([
            crew.gradients(weights, next ?? batchAt(step)),
            breathe().then(() => batchAt(step + 1)),
          ]);
          next = batch;
          return shards;
        },
        validate: (weights) => crew.meanError(weights, split.validation, read),
      };
    },
  };
}

export async function planLessons(course: Course): Promise<Lesson[]> {
  const { config } = course.job;
  if (!isCascade(config)) return [await plainLesson(course, config, 1)];
  return (await import('./cascade/lessons.js')).cascadeLessons(course, config);
}
