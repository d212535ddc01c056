// What the trainer's loop works through. A plain network has one phase, and a cascade on a ring two.
import type { Dataset } from '../core/types.js';
import type { Parameter } from '../network/architecture.js';
import type { Backend, Model, ModelConfig } from '../network/types.js';
import type { Split } from './examples.js';
import type { Objective } from './objective.js';
import type { Survey } from './survey.js';
import type { Example, GradientJob, GradientWorker, Playable, ShardGradient } from './types.js';

/** All that a phase draws on. */
export interface Course<Item = Example> {
  job: GradientJob;
  workers: GradientWorker[];
  split: Split;
  read(index: number): Item;
}

/** Weights are flat, and only those of the phase. Steps count from its start. */
export interface PhaseRun {
  backend(): Backend;
  gradients(weights: Float32Array, step: number): Promise<ShardGradient[]>;
  /** Undefined without validation samples. */
  validate(weights: Float32Array, last: boolean): Promise<number | undefined>;
  /** May adjust the trained weights, and gives what the model's settings are to keep. */
  finish?(weights: Float32Array): Promise<object>;
  /** What a checkpoint must keep for it. */
  memory?: Float32Array;
}

export interface Phase {
  /** The weights that it trains. */
  parameters: Parameter[];
  /** The share of the budget by which it ends. */
  until: number;
  /** `weights` are the whole model's so far, and `memory` comes from a checkpoint. */
  begin(weights: Model['weights'], memory?: Float32Array): Promise<PhaseRun>;
}

export interface Curriculum<Item = Playable> {
  /** How many examples it draws for itself if the dataset is empty. */
  drawn?: number;
  survey(dataset: Dataset): Survey;
  /** Sample `index`, which must fit the model. */
  read(dataset: Dataset, index: number, config: ModelConfig): Item;
  phases(course: Course<Item>): Promise<Phase[]>;
  /** A worker's part. `fixed` has the weights of earlier phases. */
  createObjective(job: GradientJob, fixed: Model['weights']): Promise<Objective>;
}
