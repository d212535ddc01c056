// Which pairs of source and receiver hold data. Every mask is [source, receiver], with 1 for such a pair.
import { isRing, measuredPairs, rigCounts } from '../core/geometry.js';
import type { Measurement, Rig, RigMeasurement } from '../core/types.js';
import { ringRig, twinReceivers } from '../forward/rig.js';

/** `values` are laid out like data. */
export function masked(values: Float32Array, measured: Uint8Array): Float32Array {
  return values.map((value, i) => (measured[(i >> 1) % measured.length] ? value : 0));
}

/** The pairs in which an antenna hears its own echo. */
export function echoPairs(rig: Rig): Uint8Array {
  const { sources, receivers } = rigCounts(rig);
  const echoes = new Uint8Array(sources * receivers);
  if (rig.sources.kind === 'line')
    twinReceivers(rig).forEach((twin, source) => {
      if (twin >= 0) echoes[source * receivers + twin] = 1;
    });
  return echoes;
}

/** Of total fields. An antenna's own echo is mostly its mismatch, so echoes count only where there is nothing else. */
export function usablePairs(measured: Uint8Array, echoes: Uint8Array): Uint8Array {
  const others = measured.map((present, pair) => (echoes[pair] ? 0 : present));
  return others.includes(1) ? others : measured;
}

export function asRig(measurement: Measurement): RigMeasurement {
  if (!isRing(measurement)) return measurement;
  const { angles, radius, ...rest } = measurement;
  return { ...rest, rig: ringRig({ angles, radius }) };
}

/** The measurement with this mask, if any pair is lacking. A ring cannot lack one, so it then becomes a rig. */
export const withMask = (measurement: Measurement, measured: Uint8Array): Measurement =>
  measured.includes(0) ? { ...asRig(measurement), measured } : measurement;

export function commonPairs(measurement: Measurement, other = measurement): Uint8Array {
  const inOther = measuredPairs(other);
  return measuredPairs(measurement).map((present, pair) => present & inOther[pair]);
}
