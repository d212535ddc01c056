// Near a resonance of a vessel, one or two of its modes swamp the data, and an inversion then sees little else.
// So the data are mixed among the sources and among the receivers, which brings each such mode down to the others' level.
import type { Measurement } from '../../core/types.js';
import { gather } from '../../forward/bands.js';
import { mixingLink } from '../../forward/chain/mixing.js';
import { incidentData } from '../../measurement/incident.js';
import { transposed } from '../../numerics/complex-matrix.js';
import { addMultiple, conjugated, weightedEnergy } from '../../numerics/complex-vectors.js';
import { singularDirections } from '../../numerics/decompositions.js';
import { combined, dot, mean, median } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';

/** A mode rings if its energy is over this many times the median. */
const RINGING = 2;
/** A band counts half if its noise is this share of its data. */
const NOISY = 0.05;
/** The search for modes grows with the cube of the antennas. */
const MOST_ANTENNAS = 96;

/** [row, row]. The `fields` are matrices with this many rows. */
function damping(fields: Float64Array[], rows: number): Float64Array {
  const width = fields[0].length / rows;
  const joined = Array.from({ length: rows }, (_, row) =>
    Float64Array.from(
      fields.flatMap((field) => [...field.subarray(row * width, (row + 1) * width)]),
    ),
  );
  const modes = singularDirections(joined);
  const level = RINGING * median(modes.slice(0, width / 2).map(({ energy }) => energy));
  const matrix = new Float64Array(2 * rows ** 2).map((_, i) => Number(i % (2 * rows + 2) === 0));
  for (const { energy, vector } of modes.filter((mode) => mode.energy > level)) {
    const [cut, left] = [Math.sqrt(level / energy) - 1, conjugated(vector)];
    for (let row = 0; row < rows; row++)
      addMultiple(
        matrix.subarray(2 * rows * row, 2 * rows * (row + 1)),
        cut * left[2 * row],
        cut * left[2 * row + 1],
        vector,
      );
  }
  return matrix;
}

/** `empty` is the band's field without the object. */
function mixed(band: DataBand, empty: Float32Array): DataBand {
  const { sources, receivers, measured, data, change, incident, calibrate, phaseless } = band;
  const [rows, columns] = [sources.amplitudes.length, receivers.amplitudes.length];
  // Factors that belong to single antennas or pairs would not survive it.
  if (calibrate === 'antennas' || phaseless || Math.max(rows, columns) > MOST_ANTENNAS) return band;
  const fields = [empty, combined(empty, 1, data)].map((field) => new Float64Array(field));
  const ofSources = damping(fields, rows);
  const ofReceivers =
    receivers === sources
      ? ofSources
      : damping(
          fields.map((field) => transposed(field, columns)),
          columns,
        );
  const mixing = { measured, sources: ofSources, receivers: ofReceivers };
  const { apply } = mixingLink(mixing);
  return {
    ...band,
    mixing,
    data: apply(data),
    change: apply(change),
    incident: incident && apply(incident),
  };
}

/** The `bands` of a measurement in a vessel. Its echoes can all but cancel what one frequency hears of the object, so noisy ones count for less. */
export function withoutRinging(bands: DataBand[], measurement: Measurement): DataBand[] {
  const empty = incidentData(measurement);
  const evened = bands.map((band) => mixed(band, gather(band, empty, band.scale)));
  const shares = evened.map(({ noise = 0, measured, reliability = measured, change }) => {
    const level =
      noise && (noise ** 2 * dot(measured, measured)) / weightedEnergy(change, reliability);
    return 1 / (1 + level / NOISY ** 2);
  });
  return evened.map((band, f) => ({ ...band, share: shares[f] / mean(shares) }));
}
