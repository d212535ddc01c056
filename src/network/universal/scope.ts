// The grids and sizes of problem that suit the cascade for every rig. It loads no network.
import { rigCounts, sinogramOf } from '../../core/geometry.js';
import type { RigMeasurement } from '../../core/types.js';
import { chooseSize, wavelengthsAcross } from '../../inverse/grid.js';
import type { Problem } from '../../inverse/problem.js';

/** Nodes a wavelength, a little beyond those of its training. */
const SAMPLING = [5, 60];
/** Of `fieldsOf`: up to where they cost little, and where they can fill two gigabytes. */
const MOST_FIELDS = { usual: 1e5, kept: 2e6 };
/** With fewer, a start needs all its iterations. With more, the steps cost too much: they go with the pairs. */
const SCANNER_PAIRS = [64 ** 2, 256 ** 2];

/** A `scanner` is large, and its many pairs decide most of the answer, so that a short start and coarse fields will do. */
export type Extent = 'usual' | 'scanner';

/** Antennas times square wavelengths. Its steps keep each one's field. */
function fieldsOf(measurement: RigMeasurement): number {
  const { sources, receivers } = rigCounts(measurement.rig);
  return (sources + receivers) * wavelengthsAcross(measurement) ** 2;
}

/** Why its stages cannot take the problem, if they cannot. */
export function beyondStages(problem: Problem): string | false {
  const { measurement } = problem;
  if (fieldsOf(measurement) > MOST_FIELDS.kept)
    return 'The network would need too much memory for a problem this large.';
  const sampling = (chooseSize(problem) - 1) / wavelengthsAcross(measurement);
  return (
    (sampling < SAMPLING[0] || sampling > SAMPLING[1]) &&
    `The network has not learnt grids of ${sampling.toPrecision(2)} nodes a wavelength.`
  );
}

export function extentOf(measurement: RigMeasurement): Extent {
  const { sources, receivers } = rigCounts(measurement.rig);
  const [least, most] = SCANNER_PAIRS;
  const pairs = sinogramOf(measurement) ? 0 : sources * receivers;
  const isLarge = fieldsOf(measurement) > MOST_FIELDS.usual;
  return isLarge && pairs >= least && pairs <= most ? 'scanner' : 'usual';
}

export const isSlowerThanWaveform = (measurement: RigMeasurement): boolean =>
  fieldsOf(measurement) > MOST_FIELDS.usual && extentOf(measurement) === 'usual';
