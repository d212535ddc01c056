// Whether an answer that was made without the solver can be put to it.
import type { Warning } from '../../core/errors.js';
import { pairCounts, sinogramOf } from '../../core/geometry.js';
import type { Measurement, Medium } from '../../core/types.js';
import { MAX_SIZE } from '../../forward/operator.js';
import { MIN_SAMPLING } from '../../forward/survey.js';
import { wavelengthsAcross } from '../setup.js';

/** Sources times nodes, over all frequencies: about ten seconds. */
const MOST_WORK = 5e7;

/** For the answers of the Fourier diffraction theorem, which take a hundredth of a simulation's time. */
export function unaffordable({ size }: Medium, measurement: Measurement): Warning | undefined {
  if (!sinogramOf(measurement)) return undefined;
  const waves = wavelengthsAcross(measurement);
  const work = pairCounts(measurement).sources * measurement.frequencies.length * size ** 2;
  const reason =
    (size > MAX_SIZE || MIN_SAMPLING * waves > MAX_SIZE
      ? `a grid of size ${size} across ${Math.round(waves)} wavelengths is beyond the solver.`
      : size - 1 < MIN_SAMPLING * waves &&
        `its grid is too coarse for the solver, which needs size ${Math.ceil(MIN_SAMPLING * waves) + 1}.`) ||
    (work > MOST_WORK &&
      'simulating it would take far longer than making it. assessTrust, or --refine, does check it.');
  return reason
    ? { code: 'unchecked', message: `The answer was not checked against the data: ${reason}` }
    : undefined;
}
