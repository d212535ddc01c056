// What a kind of network supplies, so that one trainer, file format and predictor serve them all.
import type { Random } from '../core/random.js';
import type { Measurement } from '../core/types.js';
import type * as tf from './tf.js';
import type {
  Backend,
  Circumstances,
  ModelConfig,
  ModelOptions,
  Prediction,
  PredictOptions,
  Problem,
} from './types.js';

export interface Parameter {
  name: string;
  shape: number[];
  initialize(random: Random): Float32Array;
  /** Multiplies the learning rate. */
  rate?: number;
  /** The tensor regrouped into axes of at most about 64, each of which SOAP decorrelates. */
  axes?: number[];
}

export interface Recipe {
  /** `soap` is Adam in each tensor's own eigenbasis, with gradients clipped. */
  optimizer: 'adam' | 'soap';
  learningRate: number;
  /** `linear` warms up, then falls to zero over the budget; the other is a staircase. */
  schedule: 'linear' | { factor: number; everySteps: number };
  loss: 'relative' | 'mean-square';
  batchSize: number;
  epochs: number;
  augment: boolean;
  /** The highest level of noise that is added to the data; none by default. */
  noise?: number;
}

export const DEFAULT_RECIPE: Recipe = {
  optimizer: 'soap',
  learningRate: 1e-2,
  schedule: 'linear',
  loss: 'relative',
  batchSize: 8,
  epochs: 20,
  augment: true,
};

export const PAPER_RECIPE: Recipe = {
  optimizer: 'adam',
  learningRate: 3e-4,
  schedule: { factor: 0.96, everySteps: 50 },
  loss: 'mean-square',
  batchSize: 16,
  epochs: 100,
  augment: false,
};

export type Weights = Record<string, tf.Tensor>;

/** Scaled data [batch, frequency · re/im, source, receiver] → scaled η [batch, y, x, 1]. */
export type Forward = (data: tf.Tensor, weights: Weights) => tf.Tensor;

/** A model's code, ready on one backend. It holds no weights, so that training can run it too. */
export interface Runner<Options = PredictOptions> {
  run(measurement: Measurement, weights: Weights, options?: Options): Promise<Prediction>;
  release(): void;
}

export interface Architecture<Settings = unknown> {
  /** The options that it takes besides `model` and `preset`; any other is refused. */
  options: (keyof ModelOptions)[];
  /** Checks the options and fixes every size. The result is stored as JSON in the model's file. */
  configure(problem: Problem, options: ModelOptions, circumstances?: Circumstances): Settings;
  /** What the same options gave before a default changed, so that checkpoints of that time resume. */
  formerSettings?(settings: Settings, options: ModelOptions): Settings;
  /** Cheap: the work of a start belongs in `initialize`. */
  parameters(config: ModelConfig<Settings>): Parameter[];
  recipe(config: ModelConfig<Settings>): Recipe;
  createRunner(config: ModelConfig<Settings>, backend: Backend): Promise<Runner>;
  /** It takes any rig and size, and the options of a waveform inversion's grid and bounds. */
  anyProblem?: boolean;
}

/** A network from a ring's data to η. `inOnePass` makes an architecture of it. */
export interface OnePassNetwork<Settings = unknown> extends Omit<
  Architecture<Settings>,
  'createRunner'
> {
  /** The result holds no tensors, and runs on whichever backend is current. */
  build(config: ModelConfig<Settings>): Promise<Forward>;
}
