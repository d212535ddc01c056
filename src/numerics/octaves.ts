// Splits an image into octaves of spatial frequency by ever wider blurs, in O(n² log n).
import { addScaled } from './vectors.js';

/** Along each axis and in nodes², of the first `count` blurs together. */
export const blurVariance = (count: number): number => (4 ** count - 1) / 6;

/** The weights 1/4, 1/2, 1/4 at nodes `reach` apart along rows, mirrored at the edges. It transposes each channel. */
function blurRows(values: Float64Array, size: number, reach: number): Float64Array {
  const out = new Float64Array(values.length);
  for (let row = 0; row * size < values.length; row++) {
    const start = row * size;
    let to = (row - (row % size)) * size + (row % size);
    for (let i = 0; i < size; i++, to += size) {
      const before = i < reach ? reach - i - 1 : i - reach;
      const after = i + reach < size ? i + reach : 2 * size - 1 - i - reach;
      out[to] = values[start + i] / 2 + (values[start + before] + values[start + after]) / 4;
    }
  }
  return out;
}

/**
 * Multiplies each octave of `values`, [channel, y, x], by its gain, the finest first. The last gain is for all that
 * is coarser. The map is symmetric, and positive if the gains are. There are at most 2 + log₂ size of them.
 */
export function weighOctaves(values: Float64Array, size: number, gains: number[]): Float64Array {
  const sum = new Float64Array(values.length);
  let blurred = values;
  const rises = gains.map((gain, octave) => gain - (gains[octave - 1] ?? 0));
  for (let octave = 0; rises.slice(octave).some(Boolean); octave++) {
    const reach = 2 ** (octave - 1);
    if (octave > 0) blurred = blurRows(blurRows(blurred, size, reach), size, reach);
    addScaled(sum, rises[octave], blurred);
  }
  return sum;
}
