// A change is expected to be a few even patches in a domain that has otherwise stayed as it was.
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import { totalVariation } from '../waveform/total-variation.js';

/** Shares of the change's peak: below the first a step costs its square, and above the second its logarithm, which spares its height. */
const SCALES = { smoothing: 0.03, knee: 0.5 };
/** What a node's own change costs, beside a step of the same height. */
const SPARSITY = 0.3;

/** `maps` is [map, y, x], and `cell` the nodes across a resolved detail. */
export function patchiness(
  maps: Float64Array,
  size: number,
  peak: number,
  cell: number,
): ValueAndGradient {
  const [smoothing, knee] = [SCALES.smoothing * peak, SCALES.knee * peak];
  const { value: steps, gradient } = totalVariation(maps, size, { smoothing, knee });
  const [nodes, weight] = [size ** 2, SPARSITY / cell];
  let value = steps;
  for (let node = 0; node < nodes; node++) {
    let square = smoothing ** 2;
    for (let at = node; at < maps.length; at += nodes) square += maps[at] * maps[at];
    const root = Math.sqrt(square);
    value += weight * knee * Math.log1p((root - smoothing) / knee);
    const slope = weight / (root * (1 + (root - smoothing) / knee));
    for (let at = node; at < maps.length; at += nodes) gradient[at] += slope * maps[at];
  }
  return { value, gradient };
}
