// Swapping a source and a receiver leaves the true datum as it is, so the two readings of such a
// pair differ by noise alone.
import { bandOf, measuredPairs, pairCounts, sinogramOf } from '../core/geometry.js';
import type { Measurement, RigMeasurement } from '../core/types.js';
import { rigOf, twinReceivers } from '../forward/rig.js';
import { magnitudes, weightedEnergy } from '../numerics/complex-vectors.js';
import { combined, dot } from '../numerics/vectors.js';
import { levelsIfOnlyNoise } from './faint-noise.js';
import { sinogramNoise } from './sinogram-noise.js';

/** Fewer swapped pairs than this give an estimate that is off by more than a quarter. */
const MIN_PAIRS = 16;
/** Beyond this, a lack of reciprocity is more likely a mistake than noise. */
export const MAX_PLAUSIBLE_NOISE = 0.35;

/** The two readings of each pair of antennas that can swap roles, both [source, source, re/im]. */
export function swappedPairs(
  measurement: Measurement,
  f: number,
  twin = twinReceivers(rigOf(measurement)),
): { there: Float32Array; back: Float32Array; weights: Uint8Array; count: number } {
  const { sources: count, receivers } = pairCounts(measurement);
  const measured = measuredPairs(measurement);
  const data = bandOf(measurement, f);
  const [there, back] = [0, 1].map(() => new Float32Array(2 * count ** 2));
  const weights = new Uint8Array(count ** 2);
  for (let s = 0; s < twin.length; s++) {
    for (let t = 0; t < twin.length; t++) {
      if (s === t || twin[s] < 0 || twin[t] < 0) continue;
      const pair = s * receivers + twin[t];
      if (!(measured[pair] && measured[t * receivers + twin[s]])) continue;
      weights[s * count + t] = 1;
      for (let part = 0; part < 2; part++)
        there[2 * (s * count + t) + part] = back[2 * (t * count + s) + part] =
          data[2 * pair + part];
    }
  }
  return { there, back, weights, count };
}

/** The root-mean-square noise of one datum at each frequency, if the rig has swapped pairs. */
export function reciprocityNoise(measurement: Measurement): number[] | undefined {
  const twin = twinReceivers(rigOf(measurement));
  if (twin.every((receiver) => receiver < 0)) return undefined;
  const levels: number[] = [];
  for (const f of measurement.frequencies.keys()) {
    const { there, back, weights } = swappedPairs(measurement, f, twin);
    const readings = weights.reduce((sum, weight) => sum + weight, 0);
    if (readings < 2 * MIN_PAIRS) return undefined;
    levels.push(Math.sqrt(weightedEnergy(combined(there, -1, back), weights) / (2 * readings)));
  }
  return levels;
}

/** By how much a misfit that is all noise may pass the estimate from swapped pairs: three standard deviations. */
export function noiseMargin(measurement: RigMeasurement): number {
  if (sinogramOf(measurement)) return Infinity;
  const { there, back } = swappedPairs(measurement, measurement.frequencies.length - 1);
  const powers = magnitudes(combined(there, -1, back)).map((difference) => difference ** 2);
  // Noise that lies in a few pairs counts as fewer readings.
  const readings = (2 * powers.reduce((sum, power) => sum + power, 0) ** 2) / dot(powers, powers);
  return Math.sqrt(1 + 3 / Math.sqrt(readings)) || Infinity;
}

/** The root-mean-square noise of one datum at each frequency, if the data reveal it. */
export function noiseOf(measurement: RigMeasurement): number[] | undefined {
  if (sinogramOf(measurement)) return sinogramNoise(measurement);
  return reciprocityNoise(measurement) ?? levelsIfOnlyNoise(measurement);
}
