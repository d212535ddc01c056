// Whether an answer that was made without the solver can be put to it.
import type { Remedy, Warning } from '../../core/errors.js';
import { pairCounts, sinogramOf } from '../../core/geometry.js';
import type { Measurement, Medium } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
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
  const unchecked = (reason: string, remedy?: Remedy): Warning => ({
    code: 'unchecked',
    message: `The answer was not checked against the data: ${reason}`,
    ...(remedy && { remedy }),
  });
  if (size > MAX_SIZE || MIN_SAMPLING * waves > MAX_SIZE)
    return unchecked(
      `a grid of size ${size} across ${Math.round(waves)} wavelengths is beyond the solver.`,
    );
  const least = Math.ceil(MIN_SAMPLING * waves) + 1;
  if (size < least)
    return unchecked(`its grid is too coarse for the solver, which needs size ${least}.`, {
      size: least,
    });
  if (work <= MOST_WORK) return undefined;
  const reason = `simulating it would take far longer than making it. assessTrust, or ${optionName('refine')}, does check it.`;
  return unchecked(reason, { refine: true });
}
