// Products with a matrix K that is given as a chain of sparse factors, held in WebAssembly memory.
import type { SimdBuild } from '../wasm/load.js';
import { ELEMENT_BYTES, extentsOf, LANES, loadButterflyKernels, type Factor } from './kernels.js';

/** Vectors and row-major matrices, all interleaved complex. */
export interface FactorProduct {
  apply(vector: ArrayLike<number>): Float32Array;
  applyAdjoint(vector: ArrayLike<number>): Float32Array;
  applyTwoSided(matrix: ArrayLike<number>): Float32Array;
}

const inputLength = (factor: Factor): number => factor.parents * factor.blocks * factor.inputs;
const outputLength = (factor: Factor): number =>
  factor.parents * factor.children * factor.blocks * factor.outputs;

/** The weights as [parents, blocks, children, outputs, inputs, re/im]. */
function transposed({ parents, children, blocks, inputs, outputs, weights }: Factor): Float32Array {
  const result = new Float32Array(weights.length);
  let from = 0;
  for (let node = 0; node < parents * children; node++) {
    for (let block = 0; block < blocks; block++) {
      const target = (Math.floor(node / children) * blocks + block) * children + (node % children);
      for (let a = 0; a < inputs; a++) {
        for (let b = 0; b < outputs; b++) {
          const to = 2 * ((target * outputs + b) * inputs + a);
          result[to] = weights[from++];
          result[to + 1] = weights[from++];
        }
      }
    }
  }
  return result;
}

export async function createFactorProduct(
  factors: Factor[],
  build?: SimdBuild,
): Promise<FactorProduct> {
  const { kernels, arena } = await loadButterflyKernels(build);
  const rows = inputLength(factors[0]);
  const columns = outputLength(factors[factors.length - 1]);
  const longest = Math.max(rows, ...factors.map(outputLength));
  const buffers = [0, 1].map(() => arena.zeros(((longest + 1) * ELEMENT_BYTES) / 4));

  type Step = { weights: number; extents: number[] };
  const place = (factor: Factor, weights: Float32Array): Step => ({
    weights: arena.put(weights),
    extents: extentsOf(factor),
  });
  // Each direction has its own packing, made on first use.
  let forwardSteps: Step[] | undefined;
  let backSteps: Step[] | undefined;
  const forward = (): Step[] => (forwardSteps ??= factors.map((f) => place(f, f.weights)));
  const back = (): Step[] => (backSteps ??= factors.map((f) => place(f, transposed(f))).reverse());

  /** Takes the first buffer through the steps, and returns the buffer that holds the result. */
  function run(kernel: typeof kernels.multiplyLanes, steps: Step[], conjugate = false): number {
    steps.forEach(({ weights, extents }, i) =>
      kernel(buffers[1 - (i % 2)], buffers[i % 2], weights, ...extents, conjugate),
    );
    return buffers[steps.length % 2];
  }

  function multiply(
    kernel: typeof kernels.multiplyVector,
    steps: Step[],
    vector: ArrayLike<number>,
    length: number,
  ): Float32Array {
    arena.f32(buffers[0], vector.length).set(vector);
    return arena.f32(run(kernel, steps), 2 * length).slice();
  }

  return {
    apply: (vector) => multiply(kernels.multiplyVectorBack, back(), vector, rows),
    applyAdjoint: (vector) => multiply(kernels.multiplyVector, forward(), vector, columns),
    applyTwoSided(matrix) {
      const steps = forward();
      return arena.scoped(() => {
        const outer = arena.allocate(8 * Math.max(rows, columns) ** 2);
        const half = arena.allocate(8 * rows * columns);
        arena.f32(outer, matrix.length).set(matrix);
        for (let row = 0; row < rows; row += LANES) {
          const lanes = Math.min(LANES, rows - row);
          kernels.loadLanes(buffers[0], outer + 8 * row * rows, rows, lanes, 1, rows);
          const result = run(kernels.multiplyLanes, steps);
          kernels.storeLanes(result, half + 8 * row * columns, columns, lanes, 1, columns);
        }
        for (let column = 0; column < columns; column += LANES) {
          const lanes = Math.min(LANES, columns - column);
          kernels.loadLanes(buffers[0], half + 8 * column, rows, lanes, columns, 1);
          const result = run(kernels.multiplyLanes, steps, true);
          kernels.storeLanes(result, outer + 8 * column, columns, lanes, columns, 1);
        }
        return arena.f32(outer, 2 * columns * columns).slice();
      });
    },
  };
}
