// Importing this loads no tfjs; training does.
export { createGradientWorker } from './gradient-worker.js';
export { train } from './train.js';
export type { GradientWorker, TrainOptions, TrainProgress } from './types.js';
