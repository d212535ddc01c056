// diag(K* Λ_j K) for every shift j of the data, with K a chain of factors, and its gradients.
// Sixteen shifts go through all the factors together, so that their values stay in the cache.
import {
  ELEMENT_BYTES,
  extentsOf,
  LANES,
  loadButterflyOp,
  type ButterflyKernels,
} from '../../butterfly/kernels.js';
import type { SimdBuild } from '../../wasm/load.js';
import type { FusedKernel } from '../ops/fused.js';
import {
  inputSide,
  type LayerPlan,
  type LayerStep,
  outputRows,
  outputSide,
  radiusCount,
} from './plan.js';

/** Rows of elements have an odd pitch; see assembly/butterfly/lanes.ts. */
const matrixBytes = (rows: number, side: number): number => rows * (side | 1) * ELEMENT_BYTES;

/** The most that a forward pass keeps for its backward pass. Past it, the backward pass redoes each group. */
const KEPT_BYTES = 64 * 2 ** 20;

/** Whose intermediate values survive: no group's of 16 shifts, the latest group's, or every group's. */
type Keeping = 'none' | 'latest' | 'all';

/** Offsets of each step's values within a group's memory. The first step's input lies elsewhere. */
function layOutGroup({ steps, folded }: LayerPlan, keep: boolean) {
  let bytes = 0;
  const take = (size: number): number => (bytes += size) - size;
  const outputBytes = (step: LayerStep): number => matrixBytes(outputRows(step), outputSide(step));
  const largest = Math.max(...steps.map(outputBytes));
  const stripBytes = Math.max(...steps.map((step) => matrixBytes(step.outputs, inputSide(step))));
  const [strip, ...turns] = keep ? [] : [stripBytes, largest, largest].map(take);
  let y = -1;
  const placed = steps.map((step) => {
    const x = y;
    const half = keep ? take(matrixBytes(outputRows(step), inputSide(step))) : strip;
    const branch = keep ? take(outputBytes(step)) : turns[x === turns[0] ? 1 : 0];
    if (!step.residual) y = branch;
    else if (keep) y = take(outputBytes(step));
    // The gates also carry over the zeros that a triangular step leaves beside the diagonal.
    const gated = [
      outputRows(step),
      outputSide(step),
      folded ? 2 * step.outputs : outputSide(step),
    ];
    return { step, extents: [...extentsOf(step), folded], gated, x, half, branch, y };
  });
  return { placed, bytes, largest, stripBytes };
}

/** Allocates what a pass needs, and returns its two directions. */
function preparePass(
  { kernels, arena }: ButterflyKernels,
  plan: LayerPlan,
  [data, ...weights]: Float32Array[],
  keeping: Keeping,
) {
  const { angles, folded, steps } = plan;
  const [batch, radii] = [data.length / (2 * angles ** 2), radiusCount(plan)];
  const { placed, bytes, largest, stripBytes } = layOutGroup(plan, keeping !== 'none');
  const samples = arena.put(data);
  const weightPointers = weights.map((values) => arena.put(values));
  const skewedBytes = 8 * angles * (angles + LANES);
  const skewed = arena.allocate(batch * skewedBytes);
  for (let i = 0; i < batch; i++)
    kernels.skew(skewed + i * skewedBytes, samples + 8 * i * angles ** 2, angles, folded);
  const input = arena.allocate(matrixBytes(inputSide(steps[0]), inputSide(steps[0])));
  const perSample = Math.ceil(angles / LANES);
  const stride = keeping === 'all' ? bytes : 0;
  const memory = arena.allocate(bytes + (batch * perSample - 1) * stride);

  const groups = Array.from({ length: batch * perSample }, (_, i) => {
    const [sample, shift] = [Math.floor(i / perSample), LANES * (i % perSample)];
    const gather = folded ? kernels.gatherFoldedShifts : kernels.gatherShifts;
    return {
      base: memory + i * stride,
      lanes: Math.min(LANES, angles - shift),
      outputOffset: 8 * radii * (sample * angles + shift),
      gather: () => gather(input, skewed + sample * skewedBytes, angles, shift, steps[0].inputs),
    };
  });

  function runGroup(base: number): void {
    let next = 0;
    for (const { step, extents, gated, x, half, branch, y } of placed) {
      const from = x < 0 ? input : base + x;
      kernels.sandwich(
        base + branch,
        base + half,
        from,
        weightPointers[next++],
        ...extents,
        keeping !== 'none',
      );
      if (step.residual)
        kernels.addGated(base + y, from, base + branch, weightPointers[next++], ...gated);
    }
  }

  function forward(output: Float32Array): void {
    const result = arena.allocate(output.byteLength);
    for (const { base, lanes, outputOffset, gather } of groups) {
      gather();
      runGroup(base);
      kernels.storeLanes(
        base + placed[placed.length - 1].y,
        result + outputOffset,
        radii,
        lanes,
        1,
        radii,
      );
    }
    output.set(arena.f32(result, output.length));
  }

  function backward(outputGradient: Float32Array, gradients: Float32Array[]): void {
    const dOutput = arena.put(outputGradient);
    const sums = gradients.map(({ length }) => arena.zeros(length));
    const [strip, ...turns] = [stripBytes, largest, largest].map((size) => arena.allocate(size));
    for (const { base, lanes, outputOffset, gather } of groups) {
      gather();
      if (keeping !== 'all') runGroup(base);
      let [dy, spare] = turns;
      if (lanes < LANES) arena.f32(dy, 2 * LANES * radii).fill(0);
      kernels.loadLanes(dy, dOutput + outputOffset, radii, lanes, 1, radii);
      for (let i = placed.length - 1, next = weights.length - 1; i >= 0; i--, next--) {
        const { step, extents, gated, x, half, branch } = placed[i];
        if (step.residual)
          kernels.addGatedGradient(
            spare,
            sums[next],
            dy,
            base + branch,
            weightPointers[next--],
            ...gated,
          );
        else [dy, spare] = [spare, dy];
        const [from, dx] = x < 0 ? [input, 0] : [base + x, dy];
        kernels.sandwichGradient(
          dx,
          sums[next],
          spare,
          base + half,
          from,
          weightPointers[next],
          strip,
          ...extents,
          !!step.residual,
        );
      }
    }
    gradients.forEach((gradient, i) => gradient.set(arena.f32(sums[i], gradient.length)));
  }
  return { forward, backward };
}

type Pass = ReturnType<typeof preparePass>;

/**
 * Takes data [batch, re/im, source, receiver], which get no gradient, then each step's factor and
 * any gates. Gives [batch, shift, radius, re/im]. `training` says that a backward pass will follow.
 */
export async function createLayerKernel(
  plan: LayerPlan,
  build?: SimdBuild,
): Promise<(training: boolean) => FusedKernel<Pass | undefined>> {
  const instance = await loadButterflyOp(build);
  const empty = instance.arena.allocate(0);
  const sampleBytes = layOutGroup(plan, true).bytes * Math.ceil(plan.angles / LANES);
  let latest: Pass;

  function startPass(inputs: Float32Array[], keeping: Keeping): Pass {
    instance.arena.freeFrom(empty);
    return (latest = preparePass(instance, plan, inputs, keeping));
  }

  return (training) => ({
    forward(inputs, output) {
      const batch = inputs[0].length / (2 * plan.angles ** 2);
      const keeps = training && batch * sampleBytes <= KEPT_BYTES;
      startPass(inputs, keeps ? 'all' : 'none').forward(output);
      return keeps ? latest : undefined;
    },
    backward(inputs, outputGradient, [, ...gradients], kept) {
      const pass = kept === latest ? latest : startPass(inputs, 'latest');
      instance.arena.scoped(() => pass.backward(outputGradient, gradients));
    },
  });
}
