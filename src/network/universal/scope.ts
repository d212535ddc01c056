// The problems that the cascade for every rig has learnt. It loads no network.
import { pairCounts, sinogramOf } from '../../core/geometry.js';
import type { Measurement } from '../../core/types.js';
import { materialNameOf } from '../../forward/materials/index.js';
import { rigOf } from '../../forward/rig.js';
import { chooseSize, prepareMeasurement, wavelengthsAcross } from '../../inverse/setup.js';

/** Nodes a wavelength, a little beyond those of its training. */
const SAMPLING = [5, 60];
/** Of `fieldsOf`: up to where it is as quick as waveform inversion, and where they fill about a gigabyte. */
const MOST_FIELDS = { quick: 1e5, kept: 1.2e6 };

/** Antennas times square wavelengths. Its steps keep each one's field. */
function fieldsOf(measurement: Measurement): number {
  const { sources, receivers } = pairCounts(measurement);
  return (sources + receivers) * wavelengthsAcross(measurement) ** 2;
}

/** What of this problem it has not learnt, if anything. */
export function unlearnt(measurement: Measurement, size?: number): string | false {
  if (sinogramOf(measurement)) return 'sinograms';
  if (measurement.phaseless) return 'data without phase';
  if (rigOf(measurement).polarization === 'TE') return 'TE waves';
  if (materialNameOf(measurement.known) !== 'contrast') return "the known medium's material";
  if (measurement.calibrate && !measurement.fromTotal && !measurement.known)
    return 'data of unknown scale';
  if (fieldsOf(measurement) > MOST_FIELDS.kept) return 'problems this large';
  const waves = wavelengthsAcross(measurement);
  const sampling = (chooseSize(prepareMeasurement(measurement), size) - 1) / waves;
  return (
    (sampling < SAMPLING[0] || sampling > SAMPLING[1]) &&
    `grids of ${sampling.toPrecision(2)} nodes a wavelength`
  );
}

/** Whether it is both better and no slower than waveform inversion. */
export const beatsWaveform = (measurement: Measurement, size?: number): boolean =>
  !unlearnt(measurement, size) && fieldsOf(measurement) <= MOST_FIELDS.quick;
