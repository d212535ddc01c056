// Models as plain data. Nothing here loads tfjs.
import type { Warning } from '../core/errors.js';
import type { Measurement, Medium, Report, Rig, TaskOptions } from '../core/types.js';
import type { WaveformOptions } from '../inverse/waveform/method.js';

export type Backend = 'wasm' | 'webgl';
export type BackendChoice = Backend | 'auto';
export type ArchitectureName =
  'uncompressed' | 'compressed' | 'wbbn' | 'fno' | 'cascade' | 'universal';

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
  /** How many times a cascade checks its answer against the data and corrects it. */
  stages?: number;
}

/** The data that a model takes, and the grid that it answers on. `angles` counts the sources. */
export interface Problem {
  size: number;
  angles: number;
  frequencies: number[];
}

/** What a cascade has to know of its training set besides. */
export interface Circumstances {
  /** Absent for a far-field ring. */
  rig?: Rig;
  /** The pairs that were not measured, as source · receivers + receiver. */
  missing?: number[];
  absorbing: boolean;
  /** The typical magnitude of η where there is an object. */
  contrast: number;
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

export interface Prediction extends Medium {
  /** From a cascade, [y, x]: at nine in ten of an object's nodes, the true η lies within this of the answer. */
  errorBar?: Float32Array;
  /** From a cascade: how many stages made the answer. Later ones, if any ran, made it worse. */
  stage?: number;
  /** Why a cascade doubts its answer. */
  warning?: Warning;
  /** From `universal`: how its last waveform inversion went. */
  report?: Report;
  /** From `universal`, for the driver: the answer of that inversion. */
  corrected?: Medium;
  /** From `universal`: why waveform inversion finished the job, if it did. There is then no error bar. */
  handedOver?: string;
}

/** Only `universal` takes a size, bounds, `absorbing`, and the `material` contrast or conductor. */
export interface PredictOptions
  extends TaskOptions, Pick<WaveformOptions, 'size' | 'material' | 'absorbing' | 'min' | 'max'> {
  /** For a cascade: how many stages to run. By default as many as it was trained with. */
  stages?: number;
}

/** A model made ready on one backend, for any number of measurements. */
export interface Predictor {
  backend: Backend;
  /** Whether it takes any rig and size. */
  anyProblem: boolean;
  predict(measurement: Measurement, options?: PredictOptions): Promise<Prediction>;
  dispose(): void;
}
