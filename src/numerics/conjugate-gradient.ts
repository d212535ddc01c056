import { breathe } from '../core/task.js';
import type { TaskOptions } from '../core/types.js';
import { addScaled, dot } from './vectors.js';

export type LinearMap = (values: Float32Array) => Float32Array;

/** Both maps are symmetric and positive semi-definite. */
export interface NormalEquations {
  apply: LinearMap;
  precondition: LinearMap;
  shift: number;
}

const MAX_ITERATIONS = 200;
const TOLERANCE = 1e-3;

/** Solves (apply + shift) x = rightSide. */
export async function solveNormalEquations(
  { apply, shift, precondition }: NormalEquations,
  rightSide: Float32Array,
  { signal, onProgress }: TaskOptions,
): Promise<Float32Array> {
  const solution = new Float32Array(rightSide.length);
  const residual = rightSide.slice();
  let direction = precondition(residual);
  let energy = dot(residual, direction);
  const goal = TOLERANCE ** 2 * energy;
  for (let done = 0; done < MAX_ITERATIONS && energy > goal; done++) {
    await breathe(signal);
    onProgress?.({ stage: 'back-projection', done, total: MAX_ITERATIONS });
    const image = apply(direction);
    addScaled(image, shift, direction);
    const step = energy / dot(direction, image);
    addScaled(solution, step, direction);
    addScaled(residual, -step, image);
    const next = precondition(residual);
    const nextEnergy = dot(residual, next);
    addScaled(next, nextEnergy / energy, direction);
    [direction, energy] = [next, nextEnergy];
  }
  onProgress?.({ stage: 'back-projection', done: MAX_ITERATIONS, total: MAX_ITERATIONS });
  return solution;
}
