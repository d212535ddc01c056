import assert from 'node:assert/strict';
import { checkArray } from '../../src/core/checks.js';
import { createRandom } from '../../src/core/random.js';
import { besselJ, hankel } from '../../src/numerics/bessel.js';
import { fft } from '../../src/numerics/fft.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';

describe('Bessel functions', () => {
  it("match Bessel's integral", () => {
    for (const x of [0, 1e-3, 0.7, 12, 63, 400]) {
      const integral = Array.from({ length: 91 }, (_, m) => {
        let sum = 0;
        for (let t = 0; t < 2048; t++) {
          const angle = (2 * Math.PI * t) / 2048;
          sum += Math.cos(m * angle - x * Math.sin(angle));
        }
        return sum / 2048;
      });
      assertClose(besselJ(90, x), integral, 1e-12, `x = ${x}`);
    }
  });

  it('give the tabulated Y₀(1) and satisfy the Wronskian', () => {
    assertClose(hankel(0, 1).y, [0.08825696421567696], 1e-13);
    for (const x of [0.05, 3, 31.4, 500]) {
      const { j, y } = hankel(40, x);
      for (let m = 0; m < 40; m++) {
        assertClose([j[m + 1] * y[m] - j[m] * y[m + 1]], [2 / (Math.PI * x)], 1e-11);
      }
    }
  });
});

describe('fft', () => {
  it('matches the defining sum at any length', () => {
    for (const n of [1, 2, 7, 12, 49, 80]) {
      const values = randomArray(2 * n, n);
      const expected = new Float64Array(2 * n);
      for (let k = 0; k < n; k++) {
        for (let j = 0; j < n; j++) {
          const [c, s] = [Math.cos, Math.sin].map((f) => f((-2 * Math.PI * j * k) / n));
          expected[2 * k] += values[2 * j] * c - values[2 * j + 1] * s;
          expected[2 * k + 1] += values[2 * j] * s + values[2 * j + 1] * c;
        }
      }
      assertClose(fft(values, -1), expected, 1e-12, `n = ${n}`);
    }
  });
});

describe('createRandom', () => {
  it('repeats for equal keys and is uncorrelated across neighbouring ones', () => {
    const firstDraws = (seed) =>
      Array.from({ length: 4000 }, (_, index) => createRandom(seed, index).normal());
    const [a, b] = [firstDraws(0), firstDraws(1)];
    assert.deepEqual(firstDraws(0), a);
    assert.ok(Math.abs(dot(a, a) / 4000 - 1) < 0.1);
    assert.ok(Math.abs(dot(a, b) / 4000) < 0.06);
    assert.ok(Math.abs(dot(a.slice(1), a) / 4000) < 0.06);
  });
});

describe('checkArray', () => {
  it('names the first entry that is not finite', () => {
    assert.throws(() => checkArray('eta', [0, 0, 0, 0, NaN, 0], [2, 3]), /NaN at \[1, 1\]/);
    assert.throws(() => checkArray('eta', [0], [2, 3]), { code: 'bad-shape' });
  });
});
