import { checkMeasurement } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { isRing } from '../core/geometry.js';
import type { RingMeasurement } from '../core/types.js';
import { hankel } from '../numerics/bessel.js';
import { fft, signedMode } from '../numerics/fft.js';

/** 1 / (ω² (i/4) iᵐ H_m(ωR)) for each receiver mode, over n for the transforms. [mode, re/im] */
function modeGains(omega: number, radius: number, n: number): Float64Array {
  const { j, y } = hankel(n >> 1, omega * radius);
  const gains = new Float64Array(2 * n);
  for (let k = 0; k < n; k++) {
    const m = Math.abs(signedMode(k, n));
    const magnitude = 4 / (n * omega ** 2 * Math.hypot(j[m], y[m]));
    const phase = -Math.atan2(y[m], j[m]) - ((m + 1) * Math.PI) / 2;
    gains[2 * k] = magnitude * Math.cos(phase);
    gains[2 * k + 1] = magnitude * Math.sin(phase);
  }
  return gains;
}

/**
 * Far-field data from data on a ring. Exact if the ring encloses the medium and has enough receivers
 * for the field's modes. Far-field data are returned as they are.
 */
export function toFarField(measurement: RingMeasurement): RingMeasurement {
  checkMeasurement(measurement);
  if (!isRing(measurement)) {
    throw new InputError(
      'unsupported',
      'Only data on a full ring convert to the far field, not a rig.',
    );
  }
  const { frequencies, angles: n, radius } = measurement;
  if (radius === Infinity) return measurement;
  const data = Float32Array.from(measurement.data);
  frequencies.forEach((frequency, f) => {
    const gains = modeGains(2 * Math.PI * frequency, radius, n);
    for (let row = f * n; row < (f + 1) * n; row++) {
      const values = data.subarray(2 * n * row, 2 * n * (row + 1));
      const modes = fft(values, -1);
      for (let k = 0; k < 2 * n; k += 2) {
        const re = modes[k];
        modes[k] = re * gains[k] - modes[k + 1] * gains[k + 1];
        modes[k + 1] = re * gains[k + 1] + modes[k + 1] * gains[k];
      }
      values.set(fft(modes, 1));
    }
  });
  return { ...measurement, radius: Infinity, data };
}
