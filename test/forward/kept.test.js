import fc from 'fast-check';
import { KeptFields } from '../../src/forward/engines/kept.js';
import { createGrid } from '../../src/forward/operator.js';
import { sampleWaves } from '../../src/forward/rig.js';
import { simdBuild } from '../../src/wasm/load.js';
import { assertClose, randomArray } from '../support/numerics.js';

/** [row, column, re/im] of Σ_k Π factors(row, column, k), each factor an array and an index. */
function complexSums(rows, columns, depth, factors) {
  const out = new Float64Array(2 * rows * columns);
  for (let at = 0; at < rows * columns; at++) {
    for (let k = 0; k < depth; k++) {
      let [re, im] = [1, 0];
      for (const [values, i] of factors(Math.floor(at / columns), at % columns, k)) {
        const [a, b] = [values[2 * i], values[2 * i + 1]];
        [re, im] = [re * a - im * b, re * b + im * a];
      }
      out[2 * at] += re;
      out[2 * at + 1] += im;
    }
  }
  return out;
}

const planeWaves = (count, seed) => ({
  angles: [...randomArray(count, seed)],
  amplitudes: Array.from({ length: count }, (_, i) => [...randomArray(2, seed, i)]),
});

for (const build of new Set(['plain', simdBuild()])) {
  describe(`kept fields (${build})`, () => {
    it('give the sums over nodes and over pairs, also where receivers are multiples of the sources', async () => {
      const count = fc.integer({ min: 1, max: 19 });
      const shapes = [count, count, fc.integer({ min: 4, max: 14 }), fc.boolean()];
      async function check(m, others, size, twins) {
        const sources = planeWaves(m, 'sources');
        const receivers = twins
          ? { ...sources, amplitudes: sources.amplitudes.map(([re, im]) => [3 * re, 3 * im]) }
          : planeWaves(others, 'receivers');
        const [rig, n, nodes] = [
          { omega: 5, decay: 0.1, sources, receivers },
          receivers.angles.length,
          size ** 2,
        ];
        const [u, v] = [sources, receivers].map((waves) => sampleWaves(waves, rig, size));
        const grid = await createGrid(size, build);
        const link = new KeptFields(grid, rig).solve();

        const change = randomArray(2 * nodes, 'change');
        const paired = complexSums(m, n, nodes, (s, r, k) => [
          [u, s * nodes + k],
          [change, k],
          [v, r * nodes + k],
        ]);
        assertClose(link.apply(change), paired, 1e-5);
        const data = randomArray(2 * m * n, 'data');
        const conjugated = (values) => values.map((value, i) => (i % 2 ? -value : value));
        const weights = conjugated(data);
        const weighed = complexSums(1, nodes, m * n, (_, k, pair) => [
          [u, Math.floor(pair / n) * nodes + k],
          [weights, pair],
          [v, (pair % n) * nodes + k],
        ]);
        assertClose(link.adjoint(data), conjugated(weighed), 1e-5);
        grid.arena.release();
      }
      await fc.assert(fc.asyncProperty(...shapes, check), { seed: 2, numRuns: 25 });
    });
  });
}
