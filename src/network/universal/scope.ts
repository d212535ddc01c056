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
/** Sources and receivers. Its steps cost their square, where waveform inversion costs their number. */
const MANY_ANTENNAS = 512;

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

export const isLarge = (measurement: RigMeasurement): boolean =>
  fieldsOf(measurement) > MOST_FIELDS.usual;

export function isSlowerThanWaveform(measurement: RigMeasurement): boolean {
  const { sources, receivers } = rigCounts(measurement.rig);
  return isLarge(measurement) && sources + receivers > MANY_ANTENNAS;
}
