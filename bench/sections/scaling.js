// How the solver grows with the grid. Columns divided by a power of n must not rise.
import { defaultFrequencies } from '../../src/core/geometry.js';
import { lawLink } from '../../src/forward/chain/law.js';
import { createSimulator } from '../../src/forward/index.js';
import { createGrid, Operator } from '../../src/forward/operator.js';
import { createMedium } from '../../src/media/index.js';
import { fastest } from '../timing.js';

const SIZES = [80, 160, 320];

async function measureSize(size) {
  const grid = await createGrid(size);
  const operator = new Operator(grid, {
    omega: 2 * Math.PI * defaultFrequencies(size)[2],
    decay: 0,
  });
  // Contrast at every node, so that no part of the factorization is reused or skipped.
  const full = lawLink([[1, 0]], size ** 2).apply(
    createMedium('smooth', { size }).eta.map((value) => value + 0.25),
  );
  const { bytes, precision } = operator.factor(full);
  const ms = await fastest(() => operator.factor(full));
  const simulator = await createSimulator({ size });
  const phantom = createMedium('shepp-logan', { size });
  return {
    'size n': size,
    precision,
    'factor, ms': ms,
    'ns / n³': (1e6 * ms) / size ** 3,
    'factors, MB': bytes / 1e6,
    'bytes / (n² log₂ n)': bytes / (size ** 2 * Math.log2(size)),
    'Shepp-Logan sample, ms': await fastest(() => simulator.simulate(phantom), { atLeast: 2 }),
  };
}

export default async function measure() {
  const rows = [];
  for (const size of SIZES) rows.push(await measureSize(size));
  const title =
    'Solver scaling: one factorization with its residual check, and a sample of 3 frequencies and n sources';
  return [{ title, rows }];
}
