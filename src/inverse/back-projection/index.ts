// Filtered back-projection: η = (Σ F*F + ε)⁻¹ Σ F*Λ, summed over the frequencies, where F is the
// Born operator, scaled so that every frequency has the same weight. Beside a known medium, F is
// the derivative at that medium, and η the change.
import { tabulate } from '../../core/arrays.js';
import { toMedium } from '../../core/channels.js';
import { bandOf, regionOf, scatteredData, sinogramOf } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import type { RigMeasurement, TaskOptions } from '../../core/types.js';
import { optionName, percent } from '../../core/wording.js';
import { Jacobian } from '../../forward/linearized/jacobian.js';
import { chooseMaterial, type Material } from '../../forward/materials/index.js';
import { toUnitRigs } from '../../forward/rig.js';
import { incidentData } from '../../measurement/incident.js';
import { changeOnGrid } from '../../measurement/known.js';
import { besselJ } from '../../numerics/bessel.js';
import { addMultiple, innerProduct } from '../../numerics/complex-vectors.js';
import { scaled } from '../../numerics/complex.js';
import { solveNormalEquations } from '../../numerics/conjugate-gradient.js';
import { addScaled, dot } from '../../numerics/vectors.js';
import { invertDiffraction } from '../diffraction.js';
import { chooseDiffractionSize, chooseSize, wavelengthsAcross } from '../grid.js';
import type { Answer, Invert } from '../method.js';
import { EvenConvolutions } from './convolution.js';
import type { BackProjectOptions } from './method.js';

const DEFAULT_REGULARIZATION = 0.1;

/** Σ F*F of a full ring with a receiver everywhere, which preconditions any rig's. */
function fullRingKernel(measurement: RigMeasurement, size: number): Float32Array {
  const omegas = toUnitRigs(measurement, size).map(({ omega }) => omega / (size - 1));
  return tabulate(size, size, (y, x) =>
    omegas.reduce((sum, omega) => sum + besselJ(0, omega * Math.hypot(x, y))[0] ** 2, 0),
  );
}

/** An error in the source's strength adds a multiple of the incident field, so the fit leaves that direction out. */
function incidentRemover(measurement: RigMeasurement): (data: Float32Array) => Float32Array {
  const { calibrate, frequencies } = measurement;
  if (!calibrate) return (data) => data;
  const incident = { frequencies, data: incidentData(measurement) };
  return (given) => {
    const data = given.slice();
    frequencies.forEach((_, f) => {
      const [values, field] = [bandOf({ frequencies, data }, f), bandOf(incident, f)];
      addMultiple(values, ...scaled(innerProduct(values, field), -1 / dot(field, field)), field);
    });
    return data;
  };
}

async function solve(
  born: Jacobian,
  material: Material,
  measurement: RigMeasurement,
  size: number,
  options: BackProjectOptions & TaskOptions,
): Promise<Required<Pick<Answer, 'medium' | 'report'>>> {
  const { regularization = DEFAULT_REGULARIZATION, signal } = options;
  const { known } = measurement;
  const withoutIncident = incidentRemover(measurement);
  const gains = born.gains();
  const bandLength = measurement.data.length / gains.length;
  const region = regionOf(size, measurement.rig.domain);
  const confined = (values: Float32Array): Float32Array =>
    region ? values.map((value, i) => (region[i % region.length] ? value : 0)) : values;
  const adjoint = async (data: Float32Array): Promise<Float32Array> =>
    confined(
      await born.vjp(
        withoutIncident(data).map((value, i) => value / gains[Math.floor(i / bandLength)]),
        signal,
      ),
    );

  // F*F has trace size², spread over the spectrum's disc |k| < 2ω.
  const kappa = (2 * Math.PI * wavelengthsAcross(measurement)) / (size - 1);
  const shift = (regularization * Math.PI) / kappa ** 2;
  const convolutions = new EvenConvolutions(born.products, size);
  const kernel = born.normalKernel();
  const deconvolve = convolutions.deconvolve(kernel ?? fullRingKernel(measurement, size), shift);
  const equations = {
    apply: kernel
      ? convolutions.convolve(kernel)
      : async (values: Float32Array) => adjoint(await born.jvp(new Float64Array(values), signal)),
    precondition: (values: Float32Array) => confined(deconvolve(values)),
    shift,
  };
  const rightSide = await adjoint(measurement.data);
  const { solution, report } = await solveNormalEquations(
    equations,
    rightSide,
    'back-projection',
    options,
  );
  if (known) addScaled(solution, 1, material.toMaps(known));
  return { medium: material.toMedium(solution, size, measurement.rig.domain), report };
}

export const runBackProjection: Invert<BackProjectOptions> = async (problem, task) => {
  const given = problem.measurement;
  const options = { ...problem.options, ...task };
  const line = sinogramOf(given);
  if (line && !given.known && options.regularization === undefined) {
    const size = chooseDiffractionSize(problem);
    const values = await invertDiffraction(given, scatteredData(given), {
      size,
      channels: options.absorbing ? 2 : 1,
      distances: given.frequencies.map(() => line.distance),
      signal: task.signal,
    });
    return { medium: toMedium(values, size, given.rig.domain) };
  }
  const size = chooseSize(problem);
  const { measurement, change } = await changeOnGrid(given, size, task.signal);
  const { known } = measurement;
  const material = chooseMaterial(measurement, options, known);
  const born = await Jacobian.create(measurement, size, material, known && material.toMaps(known));
  const { medium, report } = await solve(
    born,
    material,
    { ...measurement, data: change },
    size,
    options,
  ).finally(() => born.release());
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
