import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Coarsening } from '../../src/numerics/coarsening.js';
import { WaveSum } from '../../src/numerics/wave-sum.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';

const sampled = (size, f) =>
  Float64Array.from({ length: size ** 2 }, (_, i) => f(i % size, Math.floor(i / size)));

describe('a sum of plane waves', () => {
  it('equals the sum taken wave by wave', () => {
    const property = fc.property(fc.integer({ min: 4, max: 30 }), fc.nat(), (size, seed) => {
      const waves = Array.from({ length: 9 }, (_, i) =>
        randomArray(4, seed, i).map((v) => v % Math.PI),
      );
      const sum = new WaveSum(size);
      for (const wave of waves) sum.add(...wave);
      const middle = (size - 1) / 2;
      const [re, im] = [0, Math.PI / 2].map((lag) =>
        sampled(size, (x, y) =>
          waves.reduce((total, [kx, ky, a, b]) => {
            const phase = kx * (x - middle) + ky * (y - middle) - lag;
            return total + a * Math.cos(phase) - b * Math.sin(phase);
          }, 0),
        ),
      );
      assertClose(
        sum.values(),
        [...re].flatMap((value, i) => [value, im[i]]),
        5e-4,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });
});

describe('coarsening', () => {
  const sizes = fc.tuple(fc.integer({ min: 16, max: 30 }), fc.integer({ min: 31, max: 70 }));

  it('has the transpose that it claims', () => {
    const property = fc.property(sizes, ([coarse, fine]) => {
      const coarsening = new Coarsening(fine, coarse);
      const [u, v] = [fine, coarse].map((size) =>
        Float64Array.from(randomArray(2 * size ** 2, size)),
      );
      assertClose([dot(coarsening.apply(u), v)], [dot(u, coarsening.adjoint(v))], 1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('keeps the integral of a rough density against a smooth wave', () => {
    const property = fc.property(sizes, ([coarse, fine]) => {
      const noise = randomArray(fine ** 2, 'rough');
      const inside = (at) => Math.abs(at / (fine - 1) - 0.5) < 0.25;
      const density = sampled(fine, (x, y) => (inside(x) && inside(y) ? noise[y * fine + x] : 0));
      const integral = (values, size) =>
        dot(
          values,
          sampled(size, (x, y) => Math.cos((9 * x + 5 * y) / (size - 1))),
        ) /
        (size - 1) ** 2;
      const moved = new Coarsening(fine, coarse).apply(density);
      assert.ok(Math.abs(integral(moved, coarse) - integral(density, fine)) < 1e-4 / fine);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });
});
