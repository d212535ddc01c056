import assert from 'node:assert/strict';
import { solveDamped } from '../../src/numerics/lanczos.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';

describe('damped solutions', () => {
  const curvatures = [9, 4, 4, 1, 0.3, 0.02];
  const apply = (x) => x.map((value, i) => value * curvatures[i]);

  it('are exact once the products span the matrix, at any scale of it', async () => {
    for (const [seed, scale] of [1, 1e-9, 1e7].entries()) {
      const b = new Float64Array(randomArray(6, 'damped', seed));
      const scaled = (x) => apply(x).map((value) => scale * value);
      const dampings = [0.3, 0.01];
      const solutions = await solveDamped(scaled, b, dampings, 20);
      solutions.forEach(({ x, gain }, k) => {
        const shift = (dampings[k] * dot(b, scaled(b))) / dot(b, b);
        const expected = b.map((value, i) => value / (scale * curvatures[i] + shift));
        assertClose(x, expected, 1e-12);
        assertClose([gain], [2 * dot(b, x) - dot(x, scaled(x))], 1e-12);
      });
    }
  });

  it('are the same with only the curvature along the last direction', async () => {
    const b = new Float64Array(randomArray(6, 'last'));
    assert.deepEqual(
      await solveDamped(apply, b, [0.1], 3, (x) => dot(x, apply(x))),
      await solveDamped(apply, b, [0.1], 3),
    );
  });

  it('are zero for a right side of zero', async () => {
    const [{ x, gain }] = await solveDamped(apply, new Float64Array(6), [0.1], 5);
    assert.deepEqual([...x, gain], Array(7).fill(0));
  });
});
