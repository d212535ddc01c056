import { checkInteger, checkMeasurement, checkPositive } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { isRing } from '../core/geometry.js';
import type { Reconstructor } from '../core/types.js';
import { InversionKernels } from '../wasm/inversion.js';
import { solveNormalEquations } from './conjugate-gradient.js';
import { ringAdjoint, ringNormalEquations } from './ring-born.js';

export interface BackProjectOptions {
  size?: number;
  regularization?: number;
  absorbing?: boolean;
}

export const backProject: Reconstructor<BackProjectOptions> = async (measurement, options = {}) => {
  checkMeasurement(measurement);
  if (!isRing(measurement) || measurement.radius !== Infinity) {
    throw new InputError('unsupported', 'Back-projection takes far-field rings only.');
  }
  const { size = measurement.angles, regularization = 0.2 } = options;
  checkInteger('size', size, 16);
  checkPositive('regularization', regularization);
  const kernels = await InversionKernels.create();
  const omega = 2 * Math.PI * Math.max(...measurement.frequencies);
  const shift = regularization * Math.PI * (measurement.angles / (omega * (size - 1))) ** 2;
  const equations = ringNormalEquations(kernels, measurement, size, shift);
  const rightSide = ringAdjoint(kernels, measurement, size);
  return { size, eta: await solveNormalEquations(equations, rightSide, options) };
};
