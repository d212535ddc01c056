// diag(K* Λ_j K) for every shift j of the data, with K a chain of factors, and its gradients.
// Sixteen shifts go through all the factors together, so that their values stay in the cache.
import {
  ELEMENT_BYTES,
  entriesOf,
  extentsOf,
  LANES,
  type ButterflyKernels,
  type FactorShape,
} from './butterfly.js';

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

const nodesOf = (step: LayerStep): number => step.parents * step.children;

export function gateCount(step: LayerStep): number {
  return step.residual ? nodesOf(step) * step.blocks * step.outputs : 0;
}

/** Where each step's factor starts in the weights, its gates following; then their total length. */
export function weightOffsets(steps: LayerStep[]): number[] {
  const offsets = [0];
  steps.forEach((step, i) => offsets.push(offsets[i] + 2 * entriesOf(step) + gateCount(step)));
  return offsets;
}

export function radiusCount({ steps }: LayerPlan): number {
  return nodesOf(steps[steps.length - 1]);
}

/** Rows of elements have an odd pitch; see assembly/butterfly/lanes.ts. */
const matrixBytes = (rows: number, side: number): number => rows * (side | 1) * ELEMENT_BYTES;
const inputSide = (step: LayerStep): number => step.blocks * step.inputs;
const outputSide = (step: LayerStep): number => step.blocks * step.outputs;
const outputRows = (step: LayerStep): number => nodesOf(step) * outputSide(step);

/** Allocates what one pass needs, and returns the pass. With `keep` it saves every half product. */
function preparePass(
  { kernels, arena }: ButterflyKernels,
  { angles, folded, steps }: LayerPlan,
  weights: Float32Array,
  keep: boolean,
) {
  const base = arena.put(weights);
  const offsets = weightOffsets(steps);
  const skewedCount = 2 * angles * (angles + LANES);
  const skewed = arena.allocate(4 * skewedCount);
  const side = inputSide(steps[0]);
  const outputBytes = steps.map((step) => matrixBytes(outputRows(step), outputSide(step)));
  const largest = Math.max(matrixBytes(side, side), ...outputBytes);
  const buffers = [arena.allocate(largest), arena.allocate(largest)];
  const strip = arena.allocate(Math.max(...steps.map((s) => matrixBytes(s.outputs, inputSide(s)))));

  let turn = 0;
  const input = keep ? arena.allocate(matrixBytes(side, side)) : buffers[turn];
  let result = input;
  const stages = steps.map((step, i) => {
    const x = result;
    const branch = keep ? arena.allocate(outputBytes[i]) : buffers[1 - turn];
    if (step.residual) result = keep ? arena.allocate(outputBytes[i]) : x;
    else [result, turn] = [branch, 1 - turn];
    const half = keep ? arena.allocate(matrixBytes(outputRows(step), inputSide(step))) : strip;
    const factor = base + 4 * offsets[i];
    const gates = factor + 8 * entriesOf(step);
    return { step, extents: extentsOf(step), x, half, branch, y: result, factor, gates };
  });

  function run(shift: number): number {
    kernels.gatherShifts(input, skewed, angles, shift, folded);
    for (const { step, extents, x, half, branch, y, factor, gates } of stages) {
      kernels.sandwich(branch, half, x, factor, ...extents, keep);
      if (step.residual) kernels.addGated(y, x, branch, gates, outputRows(step), outputSide(step));
    }
    return result;
  }
  return { base, skewed, skewedCount, buffers, strip, stages, run };
}

/** [batch, source, receiver, re/im] → [batch, shift, radius, re/im] */
export function applyLayer(
  instance: ButterflyKernels,
  plan: LayerPlan,
  data: Float32Array,
  weights: Float32Array,
): Float32Array {
  const { kernels, arena } = instance;
  const { angles } = plan;
  const radii = radiusCount(plan);
  const batch = data.length / (2 * angles * angles);
  return arena.scoped(() => {
    const { skewed, run } = preparePass(instance, plan, weights, false);
    const input = arena.put(data);
    const output = arena.allocate(8 * batch * angles * radii);
    for (let sample = 0; sample < batch; sample++) {
      kernels.skew(skewed, input + 8 * sample * angles * angles, angles);
      for (let shift = 0; shift < angles; shift += LANES) {
        const target = output + 8 * (sample * angles + shift) * radii;
        kernels.storeLanes(run(shift), target, radii, Math.min(LANES, angles - shift), 1, radii);
      }
    }
    return arena.f32(output, 2 * batch * angles * radii).slice();
  });
}

/** Runs each group of shifts forward again, which costs about what fetching it from memory would. */
export function layerGradients(
  instance: ButterflyKernels,
  plan: LayerPlan,
  data: Float32Array,
  weights: Float32Array,
  outputGradient: Float32Array,
): { data: Float32Array; weights: Float32Array } {
  const { kernels, arena } = instance;
  const { angles, folded } = plan;
  const radii = radiusCount(plan);
  const batch = data.length / (2 * angles * angles);
  return arena.scoped(() => {
    const pass = preparePass(instance, plan, weights, true);
    const [input, dOutput] = [arena.put(data), arena.put(outputGradient)];
    const [dInput, dWeights] = [arena.zeros(data.length), arena.zeros(weights.length)];
    const dSkewed = arena.zeros(pass.skewedCount);
    const toGradient = dWeights - pass.base;
    const stages = [...pass.stages].reverse();

    function propagate(dy: number, spare: number): number {
      for (const { step, extents, x, half, branch, factor, gates } of stages) {
        if (step.residual) {
          const size = [outputRows(step), outputSide(step)];
          kernels.addGatedGradient(spare, gates + toGradient, dy, branch, gates, ...size);
        } else [dy, spare] = [spare, dy];
        const pointers = [dy, factor + toGradient, spare, half, x, factor, pass.strip];
        kernels.sandwichGradient(...pointers, ...extents, step.residual ?? false);
      }
      return dy;
    }

    const [dy, spare] = pass.buffers;
    for (let sample = 0; sample < batch; sample++) {
      const offset = 8 * sample * angles * angles;
      kernels.skew(pass.skewed, input + offset, angles);
      arena.f32(dSkewed, pass.skewedCount).fill(0);
      for (let shift = 0; shift < angles; shift += LANES) {
        pass.run(shift);
        const lanes = Math.min(LANES, angles - shift);
        if (lanes < LANES) arena.f32(dy, 2 * LANES * radii).fill(0);
        kernels.loadLanes(
          dy,
          dOutput + 8 * (sample * angles + shift) * radii,
          radii,
          lanes,
          1,
          radii,
        );
        kernels.scatterShifts(propagate(dy, spare), dSkewed, angles, shift, folded);
      }
      kernels.unskew(dSkewed, dInput + offset, angles);
    }
    return {
      data: arena.f32(dInput, data.length).slice(),
      weights: arena.f32(dWeights, weights.length).slice(),
    };
  });
}
