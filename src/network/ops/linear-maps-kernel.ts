// Two products that the general one would do with wasted work: a map whose matrix is fixed, and so
// needs no gradient, and a layer with a bias.
import binaries from '../../wasm/generated/dense.js';
import type { Exports } from '../../wasm/kernel.js';
import { instantiateOp } from '../../wasm/network-memory.js';
import type { FusedKernel } from './fused.js';

export interface LinearKernels {
  /** matrix [rows, columns] × input [any, columns, width] → [any, rows, width] */
  fixed(matrix: Float32Array, rows: number, width: number): FusedKernel;
  /** input [any, inputs] × weights [inputs, outputs] + bias [outputs] */
  affine: FusedKernel;
}

/** Rows that go through a layer together, so that their values stay in the cache. */
const PANEL_ROWS = 64;
/** Columns that are packed together: a long row pitch would crowd them into a few cache sets. */
const PANEL_COLUMNS = 48;

export async function createLinearKernels(): Promise<LinearKernels> {
  const { kernels, arena } =
    await instantiateOp<Exports<'gemm' | 'copyRows' | 'transposeRows'>>(binaries);

  function fixed(matrix: Float32Array, rows: number, width: number): FusedKernel {
    const columns = matrix.length / rows;
    const multiply = (from: Float32Array, to: Float32Array, transpose: boolean): void =>
      arena.scoped(() => {
        const [m, k, strides] = transpose
          ? [columns, rows, [1, columns]]
          : [rows, columns, [columns, 1]];
        const a = arena.put(matrix);
        const [x, y, panel] = [k * width, m * width, k * PANEL_COLUMNS].map((count) =>
          arena.allocate(4 * count),
        );
        for (let i = 0; i * m * width < to.length; i++) {
          arena.f32(x, k * width).set(from.subarray(i * k * width, (i + 1) * k * width));
          for (let first = 0; first < width; first += PANEL_COLUMNS) {
            const n = Math.min(PANEL_COLUMNS, width - first);
            kernels.copyRows(k, n, x + 4 * first, width, panel, n, false);
            kernels.gemm(m, n, k, a, ...strides, panel, n, y + 4 * first, width, false);
          }
          to.set(arena.f32(y, m * width), i * m * width);
        }
      });
    return {
      forward: ([input], output) => multiply(input, output, false),
      backward: (_, outputGradient, [inputGradient]) =>
        multiply(outputGradient, inputGradient, true),
    };
  }

  /** Calls `visit` with each panel's count of rows, and a function that views those rows of an array. */
  function byPanels(
    rows: number,
    visit: (count: number, cut: (values: Float32Array) => Float32Array) => void,
  ): void {
    for (let first = 0; first < rows; first += PANEL_ROWS) {
      const last = Math.min(rows, first + PANEL_ROWS);
      arena.scoped(() =>
        visit(last - first, (values) =>
          values.subarray((first * values.length) / rows, (last * values.length) / rows),
        ),
      );
    }
  }

  const affine: FusedKernel = {
    forward: ([input, weights, bias], output) =>
      arena.scoped(() => {
        const [k, n] = [weights.length / bias.length, bias.length];
        const [w, b] = [arena.put(weights), arena.put(bias)];
        byPanels(input.length / k, (m, cut) => {
          const [x, y] = [arena.put(cut(input)), arena.allocate(4 * m * n)];
          kernels.copyRows(m, n, b, 0, y, n, false);
          kernels.gemm(m, n, k, x, k, 1, w, n, y, n, true);
          cut(output).set(arena.f32(y, m * n));
        });
      }),

    backward: (
      [input, weights, bias],
      outputGradient,
      [inputGradient, weightGradient, biasGradient],
    ) =>
      arena.scoped(() => {
        const [k, n] = [weights.length / bias.length, bias.length];
        const [transposed, dw, db] = [k * n, k * n, n].map((count) => arena.zeros(count));
        kernels.transposeRows(k, n, arena.put(weights), n, transposed, k);
        byPanels(input.length / k, (m, cut) => {
          const [x, dy, dx] = [
            arena.put(cut(input)),
            arena.put(cut(outputGradient)),
            arena.allocate(4 * m * k),
          ];
          kernels.gemm(m, k, n, dy, n, 1, transposed, k, dx, k, false);
          kernels.gemm(k, n, m, x, 1, k, dy, n, dw, n, true);
          kernels.copyRows(m, n, dy, n, db, 0, true);
          cut(inputGradient).set(arena.f32(dx, m * k));
        });
        weightGradient.set(arena.f32(dw, k * n));
        biasGradient.set(arena.f32(db, n));
      }),
  };
  return { fixed, affine };
}
