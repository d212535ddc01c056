// diag(K* Λ_j K) for every shift j of the data, with K a chain of factors, and its gradients.
// Sixteen shifts go through all the factors together, so that their values stay in the cache.
import {
  ELEMENT_BYTES,
  extentsOf,
  LANES,
  type ButterflyKernels,
  type FactorShape,
} from './butterfly.js';
import type { FusedKernel } from './kernel.js';

/** x ← T* x T, or for a residual step x ← x + gate · relu(T* x T), with a gate to each row of x. */
export interface LayerStep extends FactorShape {
  residual?: boolean;
}

export interface LayerPlan {
  angles: number;
  /** Whether angles m and n − 1 − m are summed first, so that K has half as many rows. */
  folded: boolean;
  /** The last has one block and one output, and so leaves the diagonal. */
  steps: LayerStep[];
}

export const nodesOf = (step: LayerStep): number => step.parents * step.children;
export const inputSide = (step: LayerStep): number => step.blocks * step.inputs;
export const outputSide = (step: LayerStep): number => step.blocks * step.outputs;
export const outputRows = (step: LayerStep): number => nodesOf(step) * outputSide(step);
export const radiusCount = ({ steps }: LayerPlan): number => nodesOf(steps[steps.length - 1]);

/** Rows of elements have an odd pitch; see assembly/butterfly/lanes.ts. */
const matrixBytes = (rows: number, side: number): number => rows * (side | 1) * ELEMENT_BYTES;

/** Allocates what one pass needs, and returns the pass. With `keep` no value is overwritten. */
function preparePass(
  { kernels, arena }: ButterflyKernels,
  { angles, folded, steps }: LayerPlan,
  [data, ...weights]: Float32Array[],
  keep: boolean,
) {
  const samples = arena.put(data);
  const weightPointers = weights.map((values) => arena.put(values));
  const skewed = arena.allocate(8 * angles * (angles + LANES));
  const side = inputSide(steps[0]);
  const outputBytes = steps.map((step) => matrixBytes(outputRows(step), outputSide(step)));
  const largest = Math.max(matrixBytes(side, side), ...outputBytes);
  const buffers = [arena.allocate(largest), arena.allocate(largest)];
  const strip = arena.allocate(Math.max(...steps.map((s) => matrixBytes(s.outputs, inputSide(s)))));

  let turn = 0;
  let nextWeight = 0;
  const input = keep ? arena.allocate(matrixBytes(side, side)) : buffers[turn];
  let result = input;
  const stages = steps.map((step, i) => {
    const x = result;
    const branch = keep ? arena.allocate(outputBytes[i]) : buffers[1 - turn];
    if (step.residual) result = keep ? arena.allocate(outputBytes[i]) : x;
    else [result, turn] = [branch, 1 - turn];
    const half = keep ? arena.allocate(matrixBytes(outputRows(step), inputSide(step))) : strip;
    const factor = weightPointers[nextWeight++];
    const gates = step.residual ? weightPointers[nextWeight++] : 0;
    return { step, extents: extentsOf(step), x, half, branch, y: result, factor, gates };
  });

  /** `visit` gets each group's first row of the batch's output, and its count of rows. */
  function run(visit: (diagonal: number, row: number, lanes: number) => void): void {
    for (let sample = 0; sample < data.length / (2 * angles * angles); sample++) {
      kernels.skew(skewed, samples + 8 * sample * angles * angles, angles);
      for (let shift = 0; shift < angles; shift += LANES) {
        kernels.gatherShifts(input, skewed, angles, shift, folded);
        for (const { step, extents, x, half, branch, y, factor, gates } of stages) {
          kernels.sandwich(branch, half, x, factor, ...extents, keep);
          if (gates) kernels.addGated(y, x, branch, gates, outputRows(step), outputSide(step));
        }
        visit(result, sample * angles + shift, Math.min(LANES, angles - shift));
      }
    }
  }
  return { weightPointers, buffers, strip, stages, run };
}

/**
 * Takes data [batch, re/im, source, receiver], which get no gradient, then each step's factor and
 * any gates. Gives [batch, shift, radius, re/im].
 */
export function createLayerKernel(instance: ButterflyKernels, plan: LayerPlan): FusedKernel {
  const { kernels, arena } = instance;
  const radii = radiusCount(plan);
  return {
    forward: (inputs, output) =>
      arena.scoped(() => {
        const result = arena.allocate(output.byteLength);
        preparePass(instance, plan, inputs, false).run((diagonal, row, lanes) =>
          kernels.storeLanes(diagonal, result + 8 * row * radii, radii, lanes, 1, radii),
        );
        output.set(arena.f32(result, output.length));
      }),

    // Each group of shifts runs forward again: keeping them all would take megabytes a sample.
    backward: (inputs, outputGradient, [, ...gradients]) =>
      arena.scoped(() => {
        const { weightPointers, buffers, strip, stages, run } = preparePass(
          instance,
          plan,
          inputs,
          true,
        );
        const dOutput = arena.put(outputGradient);
        const sums = gradients.map(({ length }) => arena.zeros(length));
        const sumFor = (weights: number): number => sums[weightPointers.indexOf(weights)];
        run((_, row, lanes) => {
          let [dy, spare] = buffers;
          if (lanes < LANES) arena.f32(dy, 2 * LANES * radii).fill(0);
          kernels.loadLanes(dy, dOutput + 8 * row * radii, radii, lanes, 1, radii);
          for (let i = stages.length - 1; i >= 0; i--) {
            const { step, extents, x, half, branch, factor, gates } = stages[i];
            if (gates) {
              kernels.addGatedGradient(
                spare,
                sumFor(gates),
                dy,
                branch,
                gates,
                outputRows(step),
                outputSide(step),
              );
            } else [dy, spare] = [spare, dy];
            const dx = i > 0 ? dy : 0;
            kernels.sandwichGradient(
              dx,
              sumFor(factor),
              spare,
              half,
              x,
              factor,
              strip,
              ...extents,
              gates > 0,
            );
          }
        });
        gradients.forEach((gradient, i) => gradient.set(arena.f32(sums[i], gradient.length)));
      }),
  };
}
