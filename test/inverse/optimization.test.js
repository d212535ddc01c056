import assert from 'node:assert/strict';
import fc from 'fast-check';
import { totalVariation } from '../../src/inverse/waveform/total-variation.js';
import { minimize } from '../../src/numerics/lbfgs.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';

const box = (length, lower, upper) => ({
  lower: new Float64Array(length).fill(lower),
  upper: new Float64Array(length).fill(upper),
});

async function run(objective, start, bounds, limit) {
  const visited = [];
  for await (const point of minimize(
    async (x) => objective(x),
    Float64Array.from(start),
    bounds,
    1,
  )) {
    if (visited.push(point) > limit) break;
  }
  return visited;
}

function rosenbrock([x, y]) {
  return {
    value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
    gradient: Float64Array.of(2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)),
  };
}

describe('bounded L-BFGS', () => {
  it("finds the minimum of Rosenbrock's valley, free and against a bound", async () => {
    const free = await run(rosenbrock, [-1.2, 1], box(2, -Infinity, Infinity), 100);
    assertClose(free.at(-1).x, [1, 1], 1e-6);
    const held = await run(rosenbrock, [-1.2, 1], box(2, -2, 0.5), 100);
    assertClose(held.at(-1).x, [0.5, 0.25], 1e-6);
  });

  it('descends within the box to the optimality conditions of random least squares', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 20 }), async (seed, n) => {
        const rows = Array.from({ length: 2 * n }, (_, i) => randomArray(n + 1, seed, i));
        const objective = (x) => {
          const residual = rows.map((row) => dot(x, row) - row[n]);
          const gradient = x.map((_, j) =>
            dot(
              residual,
              rows.map((row) => row[j]),
            ),
          );
          return { value: dot(residual, residual) / 2, gradient };
        };
        const visited = await run(objective, randomArray(n, seed), box(n, -0.1, 0.2), 200);
        visited.forEach(({ x, value }, i) => {
          assert.ok(x.every((entry) => entry >= -0.1 && entry <= 0.2));
          assert.ok(i === 0 || value < visited[i - 1].value);
        });
        const { x, gradient } = visited.at(-1);
        x.forEach((entry, j) => {
          const moved = Math.min(0.2, Math.max(-0.1, entry - gradient[j])) - entry;
          assert.ok(Math.abs(moved) < 1e-5, `variable ${j} could still move by ${moved}`);
        });
      }),
      { seed: 1, numRuns: 30 },
    ));
});

describe('total variation', () => {
  it("is an edge's height times its length", () => {
    const step = Float64Array.from({ length: 36 }, (_, node) => (node % 6 > 2 ? 0.5 : 0));
    assertClose([totalVariation(step, 6, { smoothing: 1e-9, knee: Infinity }).value], [3], 1e-8);
  });

  it('has the gradient of finite differences, with one channel or two', () => {
    for (const [channels, knee] of [
      [1, Infinity],
      [2, 0.5],
    ]) {
      const scales = { smoothing: 0.1, knee };
      const values = Float64Array.from(randomArray(25 * channels, 'variation'));
      const moved = (i, by) => totalVariation(values.with(i, values[i] + by), 5, scales).value;
      const expected = values.map((_, i) => (moved(i, 1e-6) - moved(i, -1e-6)) / 2e-6);
      assertClose(totalVariation(values, 5, scales).gradient, expected, 1e-7);
    }
  });
});
