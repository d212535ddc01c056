// The problems that the cascade for every rig has learnt. It loads no network.
import { rigCounts, sinogramOf } from '../../core/geometry.js';
import type { RigMeasurement } from '../../core/types.js';
import { materialNameOf } from '../../forward/materials/index.js';
import { chooseSize, wavelengthsAcross } from '../../inverse/grid.js';
import type { Problem } from '../../inverse/problem.js';
import { looseFactors } from '../../measurement/factors.js';

/** Nodes a wavelength, a little beyond those of its training. */
const SAMPLING = [5, 60];
/** Of `fieldsOf`: up to where they cost little, and where they can fill two gigabytes. */
const MOST_FIELDS = { usual: 1e5, kept: 2e6 };
/** With fewer, a start needs all its iterations. With more, the steps cost too much: they go with the pairs. */
const SCANNER_PAIRS = [64 ** 2, 256 ** 2];

/** Antennas times square wavelengths. Its steps keep each one's field. */
function fieldsOf(measurement: RigMeasurement): number {
  const { sources, receivers } = rigCounts(measurement.rig);
  return (sources + receivers) * wavelengthsAcross(measurement) ** 2;
}

/** What of this problem it has not learnt, if anything. */
export function unlearnt(problem: Problem): string | false {
  const { measurement } = problem;
  if (sinogramOf(measurement)) return 'sinograms';
  if (measurement.phaseless) return 'data without phase';
  if (measurement.rig.polarization === 'TE') return 'TE waves';
  if (materialNameOf(measurement.known) !== 'contrast') return "the known medium's material";
  if (looseFactors(measurement)) return 'data of unknown scale';
  if (fieldsOf(measurement) > MOST_FIELDS.kept) return 'problems this large';
  const waves = wavelengthsAcross(measurement);
  const sampling = (chooseSize(problem) - 1) / waves;
  return (
    (sampling < SAMPLING[0] || sampling > SAMPLING[1]) &&
    `grids of ${sampling.toPrecision(2)} nodes a wavelength`
  );
}

/** A large problem whose many pairs decide most of the answer, so that a short start and coarse fields will do. */
export function isScanner(measurement: RigMeasurement): boolean {
  const { sources, receivers } = rigCounts(measurement.rig);
  const [least, most] = SCANNER_PAIRS;
  const pairs = sources * receivers;
  return fieldsOf(measurement) > MOST_FIELDS.usual && pairs >= least && pairs <= most;
}

export const isSlowerThanWaveform = (measurement: RigMeasurement): boolean =>
  fieldsOf(measurement) > MOST_FIELDS.usual && !isScanner(measurement);
