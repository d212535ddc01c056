import { dot } from '../numerics/vectors.js';
import { type Wavenumber, waveSampler, type WaveSet } from './waves.js';

/** The mean of |wave|² over the nodes for each wave, and over the waves for each node. */
export function powerOf(
  waves: WaveSet,
  wavenumber: Wavenumber,
  side: number,
): { byWave: Float64Array; byNode: Float64Array } {
  const sample = waveSampler(waves, wavenumber, side);
  const byWave = new Float64Array(waves.amplitudes.length);
  const byNode = new Float64Array(side ** 2);
  for (let node = 0; node < byNode.length; node++) {
    const values = sample(node % side, Math.floor(node / side));
    for (let i = 0; i < values.length; i++) byWave[i >> 1] += values[i] * values[i];
    byNode[node] = dot(values, values) / byWave.length;
  }
  return { byWave: byWave.map((sum) => sum / byNode.length), byNode };
}
