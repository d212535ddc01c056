import fc from 'fast-check';
import { FieldProducts } from '../../src/forward/engines/field-products.js';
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

const count = fc.integer({ min: 1, max: 9 });
const forShapes = (check) =>
  fc.assert(fc.property(count, count, fc.integer({ min: 2, max: 300 }), check), {
    seed: 2,
    numRuns: 25,
  });

for (const build of new Set(['plain', simdBuild()])) {
  describe(`inversion kernels (${build})`, () => {
    let kernels;
    before(async () => (kernels = await FieldProducts.create(build)));
    const randomFields = (fields, nodes, seed) => {
      const values = randomArray(2 * fields * nodes, seed);
      return [values, kernels.fields(fields, nodes).write(values)];
    };

    it('multiply real matrices of any shape', () =>
      forShapes((rows, columns, depth) => {
        const [a, b] = [randomArray(rows * depth, 'a'), randomArray(depth * columns, 'b')];
        const expected = new Float64Array(rows * columns);
        a.forEach((value, at) => {
          const [row, k] = [Math.floor(at / depth), at % depth];
          for (let j = 0; j < columns; j++)
            expected[row * columns + j] += value * b[k * columns + j];
        });
        assertClose(kernels.multiply(a, b, depth), expected, 1e-5);
      }));

    it('pair, mix and correlate fields of any shape', () =>
      forShapes((m, n, nodes) => {
        const [a, left] = randomFields(m, nodes, 'left');
        const [b, right] = randomFields(n, nodes, 'right');
        const [c, mixed] = randomFields(m, nodes, 'mixed');
        const [density, weights] = [
          randomArray(2 * nodes, 'density'),
          randomArray(2 * m * n, 'weights'),
        ];
        const at = (values, field, node) => [values, field * nodes + node];

        const paired = complexSums(m, n, nodes, (l, r, k) => [
          at(a, l, k),
          [density, k],
          at(b, r, k),
        ]);
        assertClose(kernels.pair(left, density, right), paired, 1e-5);
        const correlated = complexSums(1, nodes, m, (_, k, f) => [at(a, f, k), at(c, f, k)]);
        assertClose(kernels.correlate(left, mixed), correlated, 1e-5);
        kernels.mix(weights, right, mixed);
        const mixture = complexSums(m, nodes, n, (row, k, f) => [
          [weights, row * n + f],
          at(b, f, k),
        ]);
        assertClose(mixed.read(), mixture, 1e-5);
      }));

    it('halve symmetric products without changing them', () =>
      forShapes((m, n, nodes) => {
        const [[, fields], [, scratch]] = ['a', 'b'].map((seed) =>
          randomFields(m + n, nodes, seed),
        );
        const density = randomArray(2 * nodes, 'density');
        const weights = randomArray(2 * (m + n) ** 2, 'weights');
        assertClose(
          kernels.pair(fields, density, fields, true),
          kernels.pair(fields, density, fields),
          1e-5,
        );
        kernels.mix(weights, fields, scratch);
        const expected = kernels.correlate(fields, scratch);
        assertClose(kernels.quadraticForm(weights, fields, scratch), expected, 1e-5);
      }));
  });
}
