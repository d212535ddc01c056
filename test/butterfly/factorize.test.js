import assert from 'node:assert/strict';
import fc from 'fast-check';
import { compress } from '../../src/butterfly/compress.js';
import { factorizeButterfly } from '../../src/butterfly/index.js';
import { createFactorProduct } from '../../src/butterfly/product.js';
import { relativeDistance } from '../../src/core/metrics.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';
import { inputError } from '../forward/support.js';

function scatteringKernel(frequency, size = 80) {
  const entry = (row, column) => {
    const phase = ((Math.PI * frequency * column) / size) * Math.cos((2 * Math.PI * row) / size);
    return [Math.cos(phase), -Math.sin(phase)];
  };
  return { rows: size, columns: size, entry };
}

function tabulate(rows, columns, entry) {
  const values = new Float64Array(2 * rows * columns);
  for (let i = 0; i < rows * columns; i++) {
    values.set(entry(Math.floor(i / columns), i % columns), 2 * i);
  }
  return values;
}

function multiply(a, b, rows, depth, columns) {
  return tabulate(rows, columns, (row, column) => {
    const sum = [0, 0];
    for (let k = 0; k < depth; k++) {
      const [i, j] = [2 * (row * depth + k), 2 * (k * columns + column)];
      sum[0] += a[i] * b[j] - a[i + 1] * b[j + 1];
      sum[1] += a[i] * b[j + 1] + a[i + 1] * b[j];
    }
    return sum;
  });
}

function adjointOf(values, rows, columns) {
  const at = (row, column) => 2 * (column * columns + row);
  return tabulate(columns, rows, (i, j) => [values[at(i, j)], -values[at(i, j) + 1]]);
}

/** The error of the matrix that `apply` stands for, found column by column. */
function measuredError(butterfly, { rows, columns, entry }) {
  const applied = Array.from({ length: columns }, (_, column) =>
    butterfly.apply(tabulate(columns, 1, (i) => [i === column ? 1 : 0, 0])),
  );
  return relativeDistance(
    tabulate(rows, columns, (row, column) => applied[column].subarray(2 * row, 2 * row + 2)),
    tabulate(rows, columns, entry),
  );
}

describe('butterfly factorization', () => {
  // The error of truncating the SVD of each block of the worst level: no factorization has less.
  const BOUNDS = {
    2.5: { 3: 8e-4, 4: 3e-5, 6: 2e-8, 8: 6e-12 },
    5: { 3: 7e-3, 4: 6e-4, 6: 2e-6, 8: 1e-9 },
    10: { 3: 5e-2, 4: 9e-3, 6: 1e-4, 8: 4e-7 },
  };
  for (const [frequency, bounds] of Object.entries(BOUNDS)) {
    it(`is within 5 times the best possible error at frequency ${frequency}`, async () => {
      const kernel = scatteringKernel(Number(frequency));
      for (const [rank, bound] of Object.entries(bounds)) {
        const butterfly = await factorizeButterfly(kernel, { rank: Number(rank) });
        const error = measuredError(butterfly, kernel);
        assert.equal(butterfly.levels, 4);
        assert.ok(error <= Math.max(5 * bound, 1e-6), `rank ${rank}: ${error}`);
        assert.ok(Math.abs(butterfly.error - error) < 5e-7, `reports ${butterfly.error}`);
      }
    });
  }

  it('meets a tolerance, with a rank that grows as it tightens', async () => {
    const kernel = scatteringKernel(15, 120);
    let previous = 0;
    for (const tolerance of [1e-1, 1e-3, 1e-6]) {
      const butterfly = await factorizeButterfly(kernel, { tolerance });
      assert.ok(measuredError(butterfly, kernel) <= tolerance);
      assert.ok(butterfly.rank > previous && butterfly.rank <= 15);
      previous = butterfly.rank;
    }
  });

  for (const build of ['plain', undefined]) {
    it(`equals the dense products at full rank (${build ?? 'detected'} build)`, async () => {
      const [leaf, depth] = [fc.integer({ min: 1, max: 9 }), fc.integer({ min: 0, max: 3 })];
      const property = fc.asyncProperty(leaf, leaf, depth, async (height, width, levels) => {
        const [rows, columns] = [height << levels, width << levels];
        const k = Float64Array.from(randomArray(2 * rows * columns, 'k'));
        const readRow = (row) => k.subarray(2 * row * columns, 2 * (row + 1) * columns);
        const { factors } = compress({ rows, columns, levels }, readRow, { tolerance: 1e-6 });
        const product = await createFactorProduct(factors, build);
        const adjoint = adjointOf(k, rows, columns);
        const [x, y, data] = [columns, rows, rows * rows].map((n) => randomArray(2 * n, n));
        assertClose(product.apply(x), multiply(k, x, rows, columns, 1), 2e-6);
        assertClose(product.applyAdjoint(y), multiply(adjoint, y, columns, rows, 1), 2e-6);
        const half = multiply(data, k, rows, rows, columns);
        const twoSided = multiply(adjoint, half, columns, rows, columns);
        assertClose(product.applyTwoSided(data), twoSided, 2e-6);
      });
      await fc.assert(property, { seed: 1, numRuns: 15 });
    });
  }

  it('has an exact adjoint when it is truncated', async () => {
    const values = randomArray(2 * 48 * 80, 'matrix');
    const butterfly = await factorizeButterfly({ rows: 48, columns: 80, values }, { rank: 3 });
    const [x, y] = [randomArray(160, 'x'), randomArray(96, 'y')];
    assertClose([dot(butterfly.apply(x), y)], [dot(x, butterfly.applyAdjoint(y))], 1e-5);
  });

  it('factors a matrix of zeros', async () => {
    const butterfly = await factorizeButterfly({ rows: 16, columns: 16, entry: () => [0, 0] });
    assert.equal(butterfly.error, 0);
    assert.ok(butterfly.apply(randomArray(32)).every((value) => value === 0));
  });

  it('names the nearest size or rank that can be factored', async () => {
    const refuses = (size, options, ...expected) =>
      assert.rejects(
        factorizeButterfly(scatteringKernel(1, size), options),
        inputError(...expected),
      );
    await refuses(81, {}, 'bad-shape', { nearest: 82 }, /81 rows/);
    await refuses(60, { levels: 4 }, 'bad-shape', { nearest: 64 }, /levels\D+2\b/);
    await refuses(84, { leafSize: 5 }, 'bad-option', { nearest: 80 }, /levels 2.*leafSize 21/);
    await refuses(80, { rank: 21 }, 'bad-option', { option: 'rank', nearest: 20 });
    await refuses(80, { rank: 0 }, 'bad-option', { option: 'rank', nearest: 1 });
    await refuses(80, { rank: 3, tolerance: 0.1 }, 'bad-option', /rank.*tolerance/);
    await refuses(80, { tolerance: 1e-9 }, 'bad-option', /float32/);
  });

  it('refuses wrong shapes and values that are not finite', async () => {
    const square = { rows: 8, columns: 8 };
    await assert.rejects(factorizeButterfly({ ...square, values: [1] }), { code: 'bad-shape' });
    const entry = (row) => [row === 5 ? NaN : 1, 0];
    await assert.rejects(factorizeButterfly({ ...square, entry }), /entry\(5, 0\)/);
    const butterfly = await factorizeButterfly(scatteringKernel(1, 8));
    for (const product of [butterfly.apply, butterfly.applyAdjoint, butterfly.applyTwoSided]) {
      assert.throws(() => product(new Float32Array(8)), { code: 'bad-shape' });
    }
  });

  it('reports progress and can be stopped', async () => {
    const controller = new AbortController();
    const onProgress = ({ done, total }) => done === total / 2 && controller.abort();
    const options = { signal: controller.signal, onProgress };
    await assert.rejects(factorizeButterfly(scatteringKernel(1), options), { name: 'AbortError' });
  });
});
