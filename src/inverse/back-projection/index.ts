// Filtered back-projection: η = (Σ F*F + ε)⁻¹ Σ F*Λ, summed over the frequencies, where F is the
// Born operator, scaled so that every frequency has the same weight.
import { tabulate } from '../../core/arrays.js';
import { warn } from '../../core/task.js';
import type { Measurement, TaskOptions } from '../../core/types.js';
import { optionName, percent } from '../../core/wording.js';
import { Jacobian } from '../../forward/linearized/jacobian.js';
import { toUnitRigs } from '../../forward/rig.js';
import { besselJ } from '../../numerics/bessel.js';
import { solveNormalEquations } from '../../numerics/conjugate-gradient.js';
import type { Answer, Invert } from '../method.js';
import { chooseSize, domainOf, prepareMeasurement, toMedium, wavelengthsAcross } from '../setup.js';
import { EvenConvolutions } from './convolution.js';

export interface BackProjectOptions {
  /** Nodes a side. By default enough for the highest frequency. */
  size?: number;
  /** ε, as a fraction of the mean of F*F over what the highest frequency resolves. */
  regularization?: number;
  /** Also recover `etaImag`. */
  absorbing?: boolean;
}

const DEFAULT_REGULARIZATION = 0.1;

/** Σ F*F of a full ring with a receiver everywhere, which preconditions any rig's. */
function fullRingKernel(measurement: Measurement, size: number): Float32Array {
  const omegas = toUnitRigs(measurement, size).map(({ omega }) => omega / (size - 1));
  return tabulate(size, size, (y, x) =>
    omegas.reduce((sum, omega) => sum + besselJ(0, omega * Math.hypot(x, y))[0] ** 2, 0),
  );
}

async function solve(
  born: Jacobian,
  measurement: Measurement,
  size: number,
  options: BackProjectOptions & TaskOptions,
): Promise<Required<Answer>> {
  const { regularization = DEFAULT_REGULARIZATION, absorbing, signal } = options;
  const gains = await born.gains(signal);
  const bandLength = measurement.data.length / gains.length;
  const adjoint = (data: Float32Array): Promise<Float32Array> =>
    born.vjp(
      data.map((value, i) => value / gains[Math.floor(i / bandLength)]),
      absorbing ? 2 : 1,
    );

  // F*F has trace size², spread over the spectrum's disc |k| < 2ω.
  const kappa = (2 * Math.PI * wavelengthsAcross(measurement)) / (size - 1);
  const shift = (regularization * Math.PI) / kappa ** 2;
  const convolutions = new EvenConvolutions(born.products, size);
  const kernel = born.normalKernel();
  const equations = {
    apply: kernel
      ? convolutions.convolve(kernel)
      : async (values: Float32Array) => adjoint(await born.jvp(values)),
    precondition: convolutions.deconvolve(kernel ?? fullRingKernel(measurement, size), shift),
    shift,
  };
  const rightSide = await adjoint(measurement.data);
  const { solution, report } = await solveNormalEquations(
    equations,
    rightSide,
    'back-projection',
    options,
  );
  return { medium: toMedium(solution, size, domainOf(measurement)), report };
}

export const runBackProjection: Invert<BackProjectOptions> = async (given, options) => {
  const measurement = prepareMeasurement(given);
  const size = chooseSize(measurement, options.size);
  const born = await Jacobian.create(measurement, size);
  const { medium, report } = await solve(born, measurement, size, options).finally(() =>
    born.release(),
  );
  if (report.stop === 'iterations') {
    warn(options, {
      code: 'not-converged',
      message:
        `Back-projection stopped at its limit of ${report.iterations} iterations, with ${percent(report.history.at(-1)!, 2)} ` +
        `of the residual left. A larger value for ${optionName('regularization')} converges sooner.`,
    });
  }
  return { medium, report };
};
