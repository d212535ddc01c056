export { toFarField } from './far-field.js';
export { linearize, type LinearizedMap } from './linearized/linearize.js';
export { addNoise, type NoiseOptions } from './noise.js';
export { MAX_SIZE } from './operator.js';
export {
  createSimulator,
  simulate,
  type SimulateOptions,
  type Simulator,
  type SimulatorOptions,
} from './simulate.js';
export { type WaveField, waveField, type WaveFieldOptions } from './wave-field.js';
