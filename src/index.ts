/** @module equiscatter */
// The public API for every platform.
export type { Assumption } from './core/premises.js';
export { EquiscatterError, InputError } from './core/errors.js';
export type { InputErrorCode, Remedy, Warning } from './core/errors.js';
export { nodeCoordinates } from './core/geometry.js';
export { relativeError } from './core/metrics.js';
export type * from './core/types.js';

export { createMedium, MEDIA_FAMILIES } from './media/index.js';
export type { MediaFamily, MediumOptions } from './media/index.js';

export {
  addNoise,
  createSimulator,
  linearize,
  simulate,
  toFarField,
  waveField,
} from './forward/index.js';
export type {
  LinearizedMap,
  NoiseOptions,
  SimulateOptions,
  Simulator,
  SimulatorOptions,
} from './forward/index.js';
export type { WaveField, WaveFieldOptions } from './forward/index.js';

export { factorizeButterfly } from './butterfly/index.js';
export type { ButterflyFactorization } from './butterfly/index.js';

export type { BackProjectOptions } from './inverse/back-projection/method.js';
export { type Quantity, toQuantity } from './inverse/quantity.js';
export type { WaveformOptions } from './inverse/waveform/method.js';
export type { AttemptRecord } from './driver/outcome.js';

export { resolveBackend, SHIPPED_MODELS } from './network/index.js';
export { describeModel, loadModel, looksLikeModel, serializeModel } from './network/index.js';
export type {
  Backend,
  BackendChoice,
  Model,
  ModelConfig,
  ModelDescription,
  Predictor,
} from './network/index.js';
export type { TrainProgress } from './training/index.js';

export { encodeDataset, encodeReconstruction, encodeVolume } from './io/index.js';
export { checkPhysics, describeFile, readDataset, readMedia } from './io/index.js';
export type { FileDescription, PhysicsReport } from './io/index.js';
export type { EncodeOptions, FileInput, Media, Provenance, ReadOptions } from './io/index.js';

export { plotMedia } from './plot/index.js';
export type { PlotOptions, PlotPanel } from './plot/index.js';

export { backProject, invertWaveform } from './jobs/classical.js';
export { compareMedia, type Comparison } from './jobs/compare.js';
export { evaluate, type EvaluateOptions, type Evaluation } from './jobs/evaluate.js';
export { createExample, type Example, type ExampleName } from './jobs/examples/index.js';
export { generate, type GenerateOptions } from './jobs/generate.js';
export { createMisfit, type Misfit, type MisfitOptions } from './jobs/misfit.js';
export { type PictureOptions, plotAnswers, type PlottedAnswer } from './jobs/picture.js';
export { createPredictor } from './jobs/predictor.js';
export { reconstructAll } from './jobs/reconstruct-all.js';
export { reconstruct, type Reconstruction, type ReconstructOptions } from './jobs/reconstruct.js';
export { encodeAnswer } from './jobs/stored-answer.js';
export { train, type TrainOptions } from './jobs/train.js';
export { assessTrust, dataMisfit, type Trust } from './jobs/trust.js';
export { reconstructVolume } from './jobs/volume.js';
export type { ReconstructVolumeOptions, VolumeReconstruction } from './jobs/volume.js';
export { makesVolume } from './jobs/volume-choice.js';
export { plotVolume } from './jobs/volume-picture.js';
export type { Undecided } from './inverse/volume/coverage.js';
