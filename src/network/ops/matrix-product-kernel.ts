import binaries from '../../wasm/generated/dense.js';
import type { Exports } from '../../wasm/kernel.js';
import { instantiateOp } from '../../wasm/network-memory.js';
import type { FusedKernel } from './fused.js';

/** [m, k] × [k, n]. Either side may be one matrix that the whole batch shares. */
export type MatrixProduct = (m: number, k: number, n: number) => FusedKernel;

export async function createMatrixProduct(): Promise<MatrixProduct> {
  const { kernels, arena } = await instantiateOp<Exports<'gemm' | 'transposeRows'>>(binaries);
  const matrix = (pointer: number, values: Float32Array, size: number, index: number): number =>
    pointer + 4 * ((index * size) % values.length);

  return (m, k, n) => ({
    forward: ([a, b], output) =>
      arena.scoped(() => {
        const [left, right, result] = [
          arena.put(a),
          arena.put(b),
          arena.allocate(4 * output.length),
        ];
        for (let i = 0; i < output.length / (m * n); i++) {
          const [x, y] = [matrix(left, a, m * k, i), matrix(right, b, k * n, i)];
          kernels.gemm(m, n, k, x, k, 1, y, n, result + 4 * i * m * n, n, false);
        }
        output.set(arena.f32(result, output.length));
      }),

    backward: ([a, b], outputGradient, [aGradient, bGradient]) =>
      arena.scoped(() => {
        const [left, right, dResult] = [a, b, outputGradient].map((values) => arena.put(values));
        const [dLeft, dRight] = [arena.zeros(a.length), arena.zeros(b.length)];
        const transposed = arena.allocate(4 * k * n);
        for (let i = 0; i < outputGradient.length / (m * n); i++) {
          const dy = dResult + 4 * i * m * n;
          if (i * k * n < b.length)
            kernels.transposeRows(k, n, right + 4 * i * k * n, n, transposed, k);
          kernels.gemm(m, k, n, dy, n, 1, transposed, k, matrix(dLeft, a, m * k, i), k, true);
          const x = matrix(left, a, m * k, i);
          kernels.gemm(k, n, m, x, 1, k, dy, n, matrix(dRight, b, k * n, i), n, true);
        }
        aGradient.set(arena.f32(dLeft, a.length));
        bGradient.set(arena.f32(dRight, b.length));
      }),
  });
}
