// The part of a small change of the data that the instrument's unknowns cannot take up. Unknown factors can mimic
// any multiple of the field on the pairs that share them, and without a phase only the field's magnitude counts.
import { fitFactors } from '../../measurement/factors.js';
import { products } from '../../numerics/complex-vectors.js';
import { addScaled, combined } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';

/** Takes from `change` the multiple of `field` that fits it best at each receiver. */
function removeReceiverGains(
  change: Float32Array,
  field: Float32Array,
  weights: Float64Array,
  receivers: number,
): void {
  for (let r = 0; r < receivers; r++) {
    let [re, im, energy] = [0, 0, 0];
    for (let i = 2 * r; i < field.length; i += 2 * receivers) {
      re += weights[i >> 1] * (field[i] * change[i] + field[i + 1] * change[i + 1]);
      im += weights[i >> 1] * (field[i] * change[i + 1] - field[i + 1] * change[i]);
      energy += weights[i >> 1] * (field[i] ** 2 + field[i + 1] ** 2);
    }
    for (let i = 2 * r; energy && i < field.length; i += 2 * receivers) {
      change[i] -= (re * field[i] - im * field[i + 1]) / energy;
      change[i + 1] -= (re * field[i + 1] + im * field[i]) / energy;
    }
  }
}

function keepMagnitudes(change: Float32Array, field: Float32Array): void {
  for (let i = 0; i < field.length; i += 2) {
    const square = field[i] ** 2 + field[i + 1] ** 2;
    const along = square && (field[i] * change[i] + field[i + 1] * change[i + 1]) / square;
    change[i] = along * field[i];
    change[i + 1] = along * field[i + 1];
  }
}

/**
 * Near the `predicted` data. It works in place, and is self-adjoint under the `weights`.
 * The data are [source, receiver, re/im].
 */
export function decidedPart(
  { calibrate, phaseless, incident, receivers: { amplitudes } }: DataBand,
  predicted: Float32Array,
  weights: Float64Array,
): (change: Float32Array) => void {
  const field = incident ? combined(incident, 1, predicted) : predicted;
  const receivers = amplitudes.length;
  const kind = calibrate === 'antennas' ? 'each-source' : 'source';
  const removeSourceGains = (change: Float32Array): void =>
    addScaled(change, -1, products(field, fitFactors(field, change, { kind, receivers, weights })));
  return (change) => {
    if (phaseless) keepMagnitudes(change, field);
    if (calibrate) removeSourceGains(change);
    if (calibrate !== 'antennas') return;
    removeReceiverGains(change, field, weights, receivers);
    removeSourceGains(change);
  };
}
