// Models as plain data. Nothing here loads tfjs.
import type { Measurement, Medium } from '../core/types.js';

export type Backend = 'wasm' | 'webgl';
export type BackendChoice = Backend | 'auto';
export type ArchitectureName = 'uncompressed' | 'compressed' | 'wbbn' | 'fno';

/** Choices that shape a new model. Each has a default that suits the data's size. */
export interface ModelOptions {
  model?: ArchitectureName;
  /** The paper's layers, start and training recipe in place of ours. */
  preset?: 'paper';
  /** Channels of the convolutional filter, or of the Fourier neural operator. */
  width?: number;
  /** The butterfly's levels, leaf size, rank and ResNet depth. */
  levels?: number;
  leafSize?: number;
  rank?: number;
  resnetDepth?: number;
}

/** The far-field data that a model takes, and the grid that it answers on. */
export interface Problem {
  size: number;
  angles: number;
  frequencies: number[];
}

export interface ModelConfig<Settings = unknown> extends Problem {
  architecture: ArchitectureName;
  preset?: 'paper';
  /** The architecture's own sizes. */
  settings: Settings;
  /** Root mean squares of the training set. The network sees data and η divided by them. */
  scales: { data: number[]; eta: number };
}

export interface Model {
  config: ModelConfig;
  weights: Record<string, { shape: number[]; values: Float32Array }>;
  /** How the model was made, and how well it does. */
  card?: Record<string, string>;
}

/** A model made ready on one backend, for any number of measurements. */
export interface Predictor {
  backend: Backend;
  predict(measurement: Measurement): Promise<Medium>;
  dispose(): void;
}
