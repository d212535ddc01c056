// Filtered back-projection: η = (Σ F*F + ε)⁻¹ Σ F*Λ, summed over the frequencies, where F is the
// Born operator, scaled so that every frequency has the same weight.
import { tabulate } from '../../core/arrays.js';
import { checkPositive } from '../../core/checks.js';
import { isRing } from '../../core/geometry.js';
import type { Measurement, Reconstructor, RingMeasurement } from '../../core/types.js';
import { FieldProducts } from '../../forward/linearized/field-products.js';
import { ringAdjoint, ringKernel } from '../../forward/linearized/ring-born.js';
import { besselJ } from '../../numerics/bessel.js';
import { solveNormalEquations, type LinearMap } from '../../numerics/conjugate-gradient.js';
import { addScaled } from '../../numerics/vectors.js';
import { chooseSize, domainOf, prepareMeasurement, toMedium, wavelengthsAcross } from '../setup.js';
import { toBands } from '../waveform/bands.js';
import { EvenConvolutions } from './convolution.js';
import { bornOperators } from './rig-born.js';

export interface BackProjectOptions {
  /** Nodes a side. By default enough for the highest frequency. */
  size?: number;
  /** ε, as a fraction of the mean of F*F over what the highest frequency resolves. */
  regularization?: number;
  /** Also recover `etaImag`. */
  absorbing?: boolean;
}

const DEFAULT_REGULARIZATION = 0.1;

interface BornProblem {
  /** Σ F*Λ, [channel, y, x] */
  rightSide: Float32Array;
  /** A convolution kernel that is Σ F*F, or stands in for it in the preconditioner. */
  kernel: Float32Array;
  /** Σ F*F, where it is not that convolution. */
  apply?: LinearMap;
}

function ringProblem(
  kernels: FieldProducts,
  ring: RingMeasurement,
  size: number,
  channels: number,
): BornProblem {
  const rightSide = new Float32Array(channels * size * size);
  rightSide.set(ringAdjoint(kernels, ring, size));
  if (channels === 2) {
    const timesMinusI = ring.data.map((_, i) => (i % 2 ? -ring.data[i - 1] : ring.data[i + 1]));
    rightSide.set(ringAdjoint(kernels, { ...ring, data: timesMinusI }, size), size * size);
  }
  return { rightSide, kernel: ringKernel(kernels, ring, size) };
}

function rigProblem(
  kernels: FieldProducts,
  measurement: Measurement,
  size: number,
  channels: number,
): BornProblem {
  const bands = toBands(measurement, size);
  const operators = bornOperators(kernels, bands, size, channels);
  const backProjected = (dataOf: (f: number) => Float32Array): Float32Array => {
    const sum = new Float32Array(channels * size * size);
    operators.forEach(({ adjoint, gain }, f) => addScaled(sum, 1 / gain, adjoint(dataOf(f))));
    return sum;
  };
  const fullRing = (y: number, x: number): number =>
    bands.reduce(
      (sum, { omega }) => sum + besselJ(0, (omega * Math.hypot(x, y)) / (size - 1))[0] ** 2,
      0,
    );
  return {
    rightSide: backProjected((f) => bands[f].data),
    kernel: tabulate(size, size, fullRing),
    apply: (values) => backProjected((f) => operators[f].apply(values)),
  };
}

/** The regularised least-squares medium under the Born approximation, which holds for weak objects. */
export const backProject: Reconstructor<BackProjectOptions> = async (given, options = {}) => {
  const { regularization = DEFAULT_REGULARIZATION, absorbing } = options;
  checkPositive('regularization', regularization);
  const measurement = prepareMeasurement(given);
  const size = chooseSize(measurement, options.size);
  const channels = absorbing ? 2 : 1;
  const kernels = await FieldProducts.create();
  try {
    const { rightSide, kernel, apply } =
      isRing(measurement) && measurement.radius === Infinity
        ? ringProblem(kernels, measurement, size, channels)
        : rigProblem(kernels, measurement, size, channels);

    // F*F has trace size², spread over the spectrum's disc |k| < 2ω.
    const kappa = (2 * Math.PI * wavelengthsAcross(measurement)) / (size - 1);
    const shift = (regularization * Math.PI) / kappa ** 2;
    const convolutions = new EvenConvolutions(kernels, size);
    const equations = {
      apply: apply ?? convolutions.convolve(kernel),
      precondition: convolutions.deconvolve(kernel, shift),
      shift,
    };
    const values = await solveNormalEquations(equations, rightSide, options);
    return toMedium(values, size, domainOf(measurement));
  } finally {
    kernels.release();
  }
};
