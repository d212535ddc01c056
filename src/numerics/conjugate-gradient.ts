import { breathe } from '../core/task.js';
import type { Report, TaskOptions } from '../core/types.js';
import { addScaled, dot } from './vectors.js';

export type LinearMap = (values: Float32Array) => Float32Array;

/** Both maps are symmetric and positive semi-definite. */
export interface NormalEquations {
  apply(values: Float32Array): Float32Array | Promise<Float32Array>;
  precondition: LinearMap;
  shift: number;
}

const MAX_ITERATIONS = 200;
const TOLERANCE = 1e-3;

/** Solves (apply + shift) x = rightSide. The history is the residual's norm under the preconditioner. */
export async function solveNormalEquations(
  { apply, shift, precondition }: NormalEquations,
  rightSide: Float32Array,
  stage: string,
  { signal, onProgress }: TaskOptions,
): Promise<{ solution: Float32Array; report: Report }> {
  const solution = new Float32Array(rightSide.length);
  const residual = rightSide.slice();
  let direction = precondition(residual);
  let energy = dot(residual, direction);
  const firstEnergy = energy;
  const goal = TOLERANCE ** 2 * energy;
  const history: number[] = [];
  for (let done = 0; done < MAX_ITERATIONS && energy > goal; done++) {
    await breathe(signal);
    onProgress?.({ stage, done, total: MAX_ITERATIONS });
    const image = await apply(direction);
    addScaled(image, shift, direction);
    const step = energy / dot(direction, image);
    addScaled(solution, step, direction);
    addScaled(residual, -step, image);
    const next = precondition(residual);
    const nextEnergy = dot(residual, next);
    addScaled(next, nextEnergy / energy, direction);
    [direction, energy] = [next, nextEnergy];
    history.push(Math.sqrt(energy / firstEnergy));
  }
  onProgress?.({ stage, done: MAX_ITERATIONS, total: MAX_ITERATIONS });
  const stop = energy > goal ? 'iterations' : 'converged';
  return { solution, report: { stop, iterations: history.length, history } };
}
