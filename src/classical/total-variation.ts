import type { Evaluation } from './lbfgs.js';

/**
 * Σ (√(|∇v|² + smoothing²) − smoothing) over the nodes of `values`, [channel, y, x], by forward
 * differences. The channels share one root, so real and imaginary parts share their edges.
 */
export function totalVariation(values: Float64Array, size: number, smoothing: number): Evaluation {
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
    value += root - smoothing;
    for (let at = node; at < values.length; at += nodes) {
      const alongX = (values[at + right] - values[at]) / root;
      const alongY = (values[at + up] - values[at]) / root;
      gradient[at + right] += alongX;
      gradient[at + up] += alongY;
      gradient[at] -= alongX + alongY;
    }
  }
  return { value, gradient };
}
