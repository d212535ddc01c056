// Splits an image into octaves of spatial frequency by ever wider blurs, in O(n² log n).
import { addScaled } from './vectors.js';

/** Along each axis and in nodes², of the first `count` blurs together. */
export const blurVariance = (count: number): number => (4 ** count - 1) / 6;

const mirrored = (i: number, size: number): number =>
  i < 0 ? -1 - i : i < size ? i : 2 * size - 1 - i;

/** In place: the weights 1/4, 1/2, 1/4 at nodes `reach` apart along each axis, mirrored at the edges. */
function blur(values: Float64Array, size: number, reach: number, spare: Float64Array): void {
  const [before, after] = [-reach, reach].map((shift) =>
    new Int32Array(size).map((_, i) => mirrored(i + shift, size)),
  );
  for (let row = 0; row < values.length; row += size) {
    for (let i = 0; i < size; i++)
      spare[row + i] = 2 * values[row + i] + (values[row + before[i]] + values[row + after[i]]);
  }
  for (let row = 0, y = 0; row < values.length; row += size, y = (y + 1) % size) {
    const below = row + (before[y] - y) * size;
    const above = row + (after[y] - y) * size;
    for (let i = 0; i < size; i++)
      values[row + i] = (2 * spare[row + i] + (spare[below + i] + spare[above + i])) * 0.0625;
  }
}

/**
 * Multiplies each octave of `values`, [channel, y, x], by its gain, the finest first. The last gain is for all that
 * is coarser. The map is symmetric, and positive if the gains are. There are at most 2 + log₂ size of them.
 */
export function weighOctaves(values: Float64Array, size: number, gains: number[]): Float64Array {
  const sum = new Float64Array(values.length);
  const [blurred, spare] = [values.slice(), new Float64Array(values.length)];
  const rises = gains.map((gain, octave) => gain - (gains[octave - 1] ?? 0));
  for (let octave = 0; rises.slice(octave).some(Boolean); octave++) {
    if (octave > 0) blur(blurred, size, 2 ** (octave - 1), spare);
    if (rises[octave]) addScaled(sum, rises[octave], blurred);
  }
  return sum;
}
