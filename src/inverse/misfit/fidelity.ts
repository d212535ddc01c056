// The last link: how far a reading is from the data.
import type { Reading } from './readout.js';

/** Σ weight · |reading − data|², and its gradient by the reading. */
export function squaredError({
  value: values,
  data,
  weights,
}: Pick<Reading, 'value' | 'data' | 'weights'>): {
  value: number;
  gradient: Float32Array;
} {
  const gradient = new Float32Array(values.length);
  let value = 0;
  for (let i = 0; i < values.length; i++) {
    const residual = values[i] - data[i];
    value += weights[i >> 1] * residual ** 2;
    gradient[i] = 2 * weights[i >> 1] * residual;
  }
  return { value, gradient };
}
