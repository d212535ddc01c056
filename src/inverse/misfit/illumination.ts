// How strongly the data respond to each part of the domain.
import { powerOf } from '../../forward/wave-power.js';
import { resample } from '../../numerics/resample.js';
import { addScaled, dot, median } from '../../numerics/vectors.js';
import type { BandWork } from './worker.js';

export interface Illumination {
  /** For each band, the weighted squared Born response to η = 1 at a typical node. */
  responses: number[];
  /** [y, x]: how much longer a step each node needs than the typical one. Only a lossy background sets it. */
  steps?: Float64Array;
}

/**
 * A lossy background lights the nodes near the antennas thousands of times more strongly than the
 * deepest. A mean would speak for the brightest alone, so there the median node counts as typical.
 * The waves are read on at most `lattice` nodes a side.
 */
export function illuminationOf(work: BandWork[], size: number, lattice: number): Illumination {
  const lossy = work[0].band.decay > 0;
  const side = Math.min(size, lattice);
  const curvature = new Float64Array(side ** 2);
  const responses = work.map(({ band, weights }) => {
    const from = powerOf(band.sources, band, side);
    const to = band.receivers === band.sources ? from : powerOf(band.receivers, band, side);
    // The waves that cross a sinogram's line are scaled like the far field.
    if (band.line) to.byWave = new Float64Array(band.line.angles.length).fill(to.byWave[0]);
    const columns = to.byWave.length;
    if (!lossy)
      return from.byWave.reduce(
        (sum, power, s) => sum + power * dot(to.byWave, weights.subarray(s * columns)),
        0,
      );
    const total = weights.reduce((sum, weight) => sum + weight);
    const response = from.byNode.map((power, node) => total * power * to.byNode[node]);
    addScaled(curvature, 1, response);
    return median(response);
  });
  if (!lossy) return { responses };
  const middle = median(curvature);
  const steps = resample(
    Float32Array.from(curvature, (value) => middle / value),
    size,
  );
  return { responses, steps: Float64Array.from(steps) };
}
