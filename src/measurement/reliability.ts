// In a lossy bath, the direct wave between near antennas is far stronger than anything that the object sends back.
// The least drift in it then swamps their data, so such pairs count for less.
import { bandOf, measuredPairs } from '../core/geometry.js';
import type { Measurement } from '../core/types.js';
import { isLossy } from '../forward/background.js';
import { rigOf } from '../forward/rig.js';
import { magnitudes } from '../numerics/complex-vectors.js';
import { median } from '../numerics/vectors.js';
import { incidentData } from './incident.js';

/** The direct wave's relative error over that of a typical scattered one. */
const DIRECT_ERROR = 0.2;

/**
 * For each value of the data, the factor from 0 to 1 that evens out their errors. `change` is what the object
 * adds to them. Undefined if all count alike.
 */
export function reliabilityOf(
  measurement: Measurement,
  change: Float32Array,
): Float32Array | undefined {
  const rig = rigOf(measurement);
  if (!isLossy(rig) || rig.receivers.kind !== 'point') return undefined;
  const { frequencies } = measurement;
  const measured = measuredPairs(measurement);
  const sizesOf = (data: Float32Array, f: number): Float32Array =>
    Float32Array.from(magnitudes(bandOf({ frequencies, data }, f)));
  const incident = incidentData(measurement);
  const factors = new Float32Array(change.length).fill(1);
  frequencies.forEach((_, f) => {
    const typical = median(sizesOf(change, f).filter((_, pair) => measured[pair]));
    if (!typical) return;
    sizesOf(incident, f).forEach((direct, pair) => {
      const at = 2 * (f * measured.length + pair);
      factors.fill(typical / Math.hypot(typical, DIRECT_ERROR * direct), at, at + 2);
    });
  });
  return factors;
}

export const evened = (values: Float32Array, reliability?: Float32Array): Float32Array =>
  reliability ? values.map((value, i) => value * reliability[i]) : values;
