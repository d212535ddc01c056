// The problems that the cascade for every rig has learnt. It loads no network.
import { pairCounts, sinogramOf } from '../../core/geometry.js';
import type { Measurement } from '../../core/types.js';
import { materialNameOf } from '../../forward/materials/index.js';
import { rigOf } from '../../forward/rig.js';
import { chooseSize, prepareMeasurement, wavelengthsAcross } from '../../inverse/setup.js';

/** Nodes a wavelength, a little beyond those of its training. */
const SAMPLING = [5, 60];
/** Antennas times square wavelengths. Its steps keep each one's field, which here comes to about a gigabyte. */
const MOST_FIELDS = 1.2e6;

/** What of this problem it has not learnt, if anything. */
export function unlearnt(measurement: Measurement, size?: number): string | false {
  if (sinogramOf(measurement)) return 'sinograms';
  if (measurement.phaseless) return 'data without phase';
  if (rigOf(measurement).polarization === 'TE') return 'TE waves';
  if (materialNameOf(measurement.known) !== 'contrast') return "the known medium's material";
  if (measurement.calibrate && !measurement.fromTotal && !measurement.known)
    return 'data of unknown scale';
  const waves = wavelengthsAcross(measurement);
  const { sources, receivers } = pairCounts(measurement);
  if ((sources + receivers) * waves ** 2 > MOST_FIELDS) return 'problems this large';
  const sampling = (chooseSize(prepareMeasurement(measurement), size) - 1) / waves;
  return (
    (sampling < SAMPLING[0] || sampling > SAMPLING[1]) &&
    `grids of ${sampling.toPrecision(2)} nodes a wavelength`
  );
}
