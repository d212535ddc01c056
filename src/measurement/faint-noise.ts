// A slice beside the object holds nothing but the instrument's noise, and no picture can explain that.
import { evenlyChosen } from '../core/arrays.js';
import { bandOf, measuredPairs, rigCounts } from '../core/geometry.js';
import type { RigMeasurement } from '../core/types.js';
import { innerProduct, magnitudes, weightedEnergy } from '../numerics/complex-vectors.js';
import { dot } from '../numerics/vectors.js';
import { incidentData } from './incident.js';
import { masked } from './pairs.js';

/** Of the incident wave. More is no sound instrument's noise. */
const FAINT = 0.03;
/** More rows add time, and no certainty. */
const MOST_ROWS = 48;
/** Noise has a `coherence` of 1, and a wave that is seen twice over has 2. */
const MOST_COHERENCE = 1.5;

/** How alike the rows of a complex matrix are, over what their magnitudes would give with random phases. The order of the antennas does not matter to it. */
function coherence(values: Float32Array, count: number): number {
  const length = values.length / count;
  const rows = evenlyChosen([...Array(count).keys()], MOST_ROWS).map((row) =>
    values.subarray(row * length, (row + 1) * length),
  );
  const powers = rows.map((row) => magnitudes(row).map((magnitude) => magnitude ** 2));
  let [found, byChance] = [0, 0];
  rows.forEach((row, i) => {
    for (let j = 0; j < i; j++) {
      found += Math.hypot(...innerProduct(row, rows[j])) ** 2;
      byChance += dot(powers[i], powers[j]);
    }
  });
  return found / byChance;
}

/** Whether `values`, which have a row for each source, are noise that is far weaker than the incident wave at the frequency `f`. */
export function isFaintNoise(
  values: Float32Array,
  measurement: RigMeasurement,
  f: number,
): boolean {
  const { rig, frequencies } = measurement;
  if (rig.receivers.kind !== 'point') return false;
  const incident = bandOf({ frequencies, data: incidentData(measurement) }, f);
  return (
    dot(values, values) < FAINT ** 2 * dot(incident, incident) &&
    coherence(values, rigCounts(rig).sources) < MOST_COHERENCE
  );
}

/** The root-mean-square datum at each frequency, if all the data are such noise. */
export function levelsIfOnlyNoise(measurement: RigMeasurement): number[] | undefined {
  const measured = measuredPairs(measurement);
  const { frequencies } = measurement;
  const data = masked(measurement.data, measured);
  const bands = frequencies.map((_, f) => bandOf({ frequencies, data }, f));
  if (!bands.every((band, f) => isFaintNoise(band, measurement, f))) return undefined;
  const count = measured.reduce((sum, present) => sum + present, 0);
  return bands.map((band) => Math.sqrt(weightedEnergy(band, measured) / count));
}
