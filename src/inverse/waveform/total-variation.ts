import type { ValueAndGradient } from '../../numerics/lbfgs.js';

/** Heights of a step between neighbouring nodes. */
export interface StepScales {
  /** Lower steps cost their square, which makes the sum differentiable. */
  smoothing: number;
  /** Higher steps cost their logarithm, which spares real edges. Infinity gives plain variation. */
  knee: number;
}

/**
 * The cost of the steps of `values`, [channel, y, x], by forward differences. The channels share
 * one step height, so real and imaginary parts share their edges.
 */
export function totalVariation(
  values: Float64Array,
  size: number,
  { smoothing, knee }: StepScales,
): ValueAndGradient {
  const gradient = new Float64Array(values.length);
  const nodes = size * size;
  let value = 0;
  for (let node = 0; node < nodes; node++) {
    const right = (node + 1) % size ? 1 : 0;
    const up = node + size < nodes ? size : 0;
    let square = smoothing ** 2;
    for (let at = node; at < values.length; at += nodes) {
      square += (values[at + right] - values[at]) ** 2 + (values[at + up] - values[at]) ** 2;
    }
    const root = Math.sqrt(square);
    const height = root - smoothing;
    value += knee === Infinity ? height : knee * Math.log1p(height / knee);
    const slope = 1 / (root * (1 + height / knee));
    for (let at = node; at < values.length; at += nodes) {
      const alongX = slope * (values[at + right] - values[at]);
      const alongY = slope * (values[at + up] - values[at]);
      gradient[at + right] += alongX;
      gradient[at + up] += alongY;
      gradient[at] -= alongX + alongY;
    }
  }
  return { value, gradient };
}
