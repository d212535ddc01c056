import { InputError, type Warning } from '../core/errors.js';
import type { Measurement, Medium, Reconstructor, TaskOptions } from '../core/types.js';

export { backProject, type BackProjectOptions } from './back-project.js';
export { QUANTITIES, toQuantity, type Quantity } from './quantity.js';

export interface WaveformOptions {
  size?: number;
  initial?: Medium;
  min?: number;
  max?: number;
  totalVariation?: number;
  iterations?: number;
  absorbing?: boolean;
}

export interface Trust {
  misfit: number[];
  warning?: Warning;
}

const needsSolver = async (): Promise<never> => {
  throw new InputError('unsupported', 'This needs the forward solver.');
};
export const invertWaveform: Reconstructor<WaveformOptions> = needsSolver;
export const dataMisfit: (
  medium: Medium,
  measurement: Measurement,
  options?: TaskOptions,
) => Promise<number[]> = needsSolver;
export const assessTrust: (
  medium: Medium,
  measurement: Measurement,
  options?: TaskOptions,
) => Promise<Trust> = needsSolver;
