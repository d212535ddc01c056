import { elementCount } from '../core/arrays.js';
import type { Parameter } from './architecture.js';

export function zeros(name: string, shape: number[]): Parameter {
  return { name, shape, initialize: () => new Float32Array(elementCount(shape)) };
}

/** Uniform, with the given variance. */
export function uniform(name: string, shape: number[], variance: number): Parameter {
  const limit = Math.sqrt(3 * variance);
  return {
    name,
    shape,
    initialize: (random) =>
      Float32Array.from({ length: elementCount(shape) }, () => random.uniform(-limit, limit)),
  };
}

/** Glorot's uniform start for a shape [..., inputs, outputs]. */
export function glorot(name: string, shape: number[]): Parameter {
  const [inputs, outputs] = shape.slice(-2);
  const fans = elementCount(shape.slice(0, -2)) * (inputs + outputs);
  return uniform(name, shape, 2 / fans);
}
