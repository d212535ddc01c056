import binaries from '../src/wasm/generated/dense.js';
import { instantiate } from '../src/wasm/load.js';
import { fastest } from './timing.js';

/** GFLOP/s of the bare float32 tile on operands that stay in the first-level cache. */
export async function peakRate() {
  const { kernels, arena } = await instantiate(binaries);
  const [m, n, k, repeats] = [16, 16, 192, 500];
  const [a, b, c] = [m * k, k * n, m * n].map((count) =>
    arena.put(new Float32Array(count).fill(0.5)),
  );
  const milliseconds = await fastest(() => {
    for (let i = 0; i < repeats; i++) kernels.gemm(m, n, k, a, 1, m, b, n, c, n, false);
  });
  return (2 * m * n * k * repeats) / milliseconds / 1e6;
}
