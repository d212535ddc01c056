// Back-propagation under the Rytov approximation. It takes the complex phase log(total / incident), not the
// scattered field, to be linear in the medium. So it holds for objects that delay the wave by many cycles, as
// long as they bend it little.
import { toMedium } from '../../core/channels.js';
import { measuredPairs, sinogramOf } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import type { Medium, TaskOptions } from '../../core/types.js';
import { percent } from '../../core/wording.js';
import { withoutEchoes } from '../../measurement/incident.js';
import { runBackProjection } from '../back-projection/index.js';
import { invertDiffraction } from '../diffraction.js';
import { chooseDiffractionSize } from '../grid.js';
import type { GridOptions, Invert } from '../method.js';
import { toProblem } from '../problem.js';
import { pointPhases, type RytovData, sinogramPhases } from './lines.js';

/** A few broken lines leave only faint streaks. */
const MOST_BROKEN = 0.1;

function unbroken({ data, broken }: RytovData, options: TaskOptions): Float32Array {
  if (broken > MOST_BROKEN) {
    const message =
      `The phase could not be unwrapped for ${percent(broken)} of the sources, so the picture may have streaks and wrong values. ` +
      'The object bends the wave too much for the Rytov approximation, or the receivers are too far apart.';
    warn(options, { code: 'phase-jumps', message });
  }
  return data;
}

/** The phase is linear in the refractive index n, so the linear answer is 2(n − 1) and not n² − 1. */
function fromLinear({ eta, etaImag, ...rest }: Medium): Medium {
  return {
    ...rest,
    eta: eta.map((re, i) => re + (re ** 2 - (etaImag?.[i] ?? 0) ** 2) / 4),
    ...(etaImag && { etaImag: etaImag.map((im, i) => im * (1 + eta[i] / 2)) }),
  };
}

const fromSinogram: Invert<GridOptions> = async (problem, task) => {
  const { measurement, options } = problem;
  const size = chooseDiffractionSize(problem);
  const phases = sinogramPhases(measurement);
  const values = await invertDiffraction(measurement, unbroken(phases, task), {
    size,
    channels: options.absorbing ? 2 : 1,
    distances: phases.distances,
    signal: task.signal,
  });
  return { medium: toMedium(values, size, measurement.rig.domain) };
};

const fromPoints: Invert<GridOptions> = ({ recorded, ring, size, options }, task) => {
  const data = unbroken(pointPhases(recorded), task);
  const measured = withoutEchoes(recorded.rig, measuredPairs(recorded));
  const phases = ring ? { ...ring, data } : { ...recorded, measured, data };
  return runBackProjection(toProblem(phases, options, size), task);
};

export const runRytov: Invert<GridOptions> = async (problem, task) => {
  const linear = await (sinogramOf(problem.measurement) ? fromSinogram : fromPoints)(problem, task);
  return { ...linear, medium: fromLinear(linear.medium) };
};
