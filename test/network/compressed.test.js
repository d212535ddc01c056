import assert from 'node:assert/strict';
import fc from 'fast-check';
import { defaultFrequencies } from '../../src/core/geometry.js';
import { butterflyChain } from '../../src/network/compressed/chain.js';
import { compressed, projectionOf } from '../../src/network/compressed/index.js';
import { createButterflyLayer } from '../../src/network/compressed/layer.js';
import * as tf from '../../src/network/tf.js';
import { configureModalProjection } from '../../src/network/uncompressed/modal-design.js';
import { modalProjection } from '../../src/network/uncompressed/modal-projection.js';
import { asStage, dataFor, startOf } from '../support/networks.js';
import { assertClose, randomArray } from '../support/numerics.js';
import { assertGradients, differentiate, evaluate, randomInput } from '../support/tensors.js';
import { inputError } from '../forward/support.js';

const problemOf = (angles, frequencies = defaultFrequencies(angles)) => ({
  size: angles,
  angles,
  frequencies,
});

function makeProjection(problem, options = {}) {
  return projectionOf({
    ...problem,
    preset: options.preset,
    settings: compressed.configure(problem, options),
  });
}

const noiseFor = ({ parameters }) => parameters.map(({ shape }, i) => randomInput(shape, i, 0.4));

const stageOf = async (projection) => asStage(await projection.build(), projection);

/** α[j, ρ] = Σ conj(K[r, ρ]) Λ[s + j, r + j] K[s, ρ], term by term. */
function denseBackProjection(k, data, n, radii) {
  const result = new Float64Array(2 * n * radii);
  for (let node = 0; node < n * radii; node++) {
    const [j, rho] = [Math.floor(node / radii), node % radii];
    for (let pair = 0; pair < n * n; pair++) {
      const [s, r] = [Math.floor(pair / n), pair % n];
      const [left, right] = [2 * (r * radii + rho), 2 * (s * radii + rho)];
      const re = k[left] * k[right] + k[left + 1] * k[right + 1];
      const im = k[left] * k[right + 1] - k[left + 1] * k[right];
      const entry = ((s + j) % n) * n + ((r + j) % n);
      result[2 * node] += re * data[entry] - im * data[n * n + entry];
      result[2 * node + 1] += re * data[n * n + entry] + im * data[entry];
    }
  }
  return result;
}

/** A random kernel. If `folded` it has K(−t) = K(t) and K(π − t) = conj K(t), as the physical one does. */
function randomKernel(n, radii, folded) {
  const noise = Float64Array.from(randomArray(2 * n * radii, 'k'));
  if (!folded) return noise;
  return noise.map((_, i) => {
    const row = Math.floor(i / (2 * radii));
    const m = Math.min(row, n - 1 - row);
    const at = (other) => noise[other * 2 * radii + (i % (2 * radii))];
    return at(m) + (i % 2 ? -1 : 1) * at(n / 2 - 1 - m);
  });
}

describe('compressed back-projection', () => {
  for (const folded of [false, true]) {
    it(`equals the dense sum at full rank with closed gates${folded ? ', when folded' : ''}`, async () => {
      const [leaf, depth] = [
        fc.integer({ min: 1, max: folded ? 3 : 5 }),
        fc.integer({ min: 0, max: 3 }),
      ];
      const builds = fc.constantFrom('plain', undefined);
      const property = fc.asyncProperty(
        leaf,
        leaf,
        depth,
        builds,
        async (height, width, levels, build) => {
          const tree = { rows: height << levels, columns: width << levels, levels };
          const [n, radii] = [(folded ? 2 : 1) * tree.rows, tree.columns];
          const k = randomKernel(n, radii, folded);
          const chain = butterflyChain({
            name: 'k',
            tree,
            rank: n,
            resnetDepth: 2,
            kernel: (row) => k.subarray(2 * row * radii, 2 * (row + 1) * radii),
          });
          const layer = await createButterflyLayer(
            { angles: n, folded, steps: chain.steps },
            build,
          );
          const data = randomInput([1, 2, n, n], 'data');
          const image = await evaluate(
            ([first, ...weights]) => layer(first, weights),
            [data, ...startOf(chain)],
          );
          assertClose(image, denseBackProjection(k, data.values, n, radii), 3e-6);
        },
      );
      await fc.assert(property, { seed: 1, numRuns: 12 });
    });

    // With four levels the switch has four blocks a side, so the triangle leaves some out.
    it(`has right gradients when a later pass has overwritten its values${folded ? ', when folded' : ''}`, async () => {
      const tree = { rows: 16, columns: 32, levels: 4 };
      const chain = butterflyChain({ name: 'k', tree, rank: 2, resnetDepth: 1 });
      const angles = folded ? 32 : 16;
      const layer = await createButterflyLayer({ angles, folded, steps: chain.steps });
      const data = [0, 1].map((seed) => randomInput([1, 2, angles, angles], 'data', seed));
      const twice = ([first, second, ...weights]) =>
        tf.add(layer(first, weights), layer(second, weights));
      const weights = noiseFor(chain);
      const { gradients } = await differentiate(twice, [...data, ...weights], { fixed: 2 });
      const once = ([one, ...rest]) => layer(one, rest);
      const [first, second] = await Promise.all(
        data.map((one) => differentiate(once, [one, ...weights], { fixed: 1 })),
      );
      gradients.forEach((gradient, i) => {
        const sum = first.gradients[i].map((value, j) => value + second.gradients[i][j]);
        assertClose(gradient, sum, 1e-5);
      });
    });
  }

  async function compareWithUncompressed(problem, options, tolerance) {
    const projection = makeProjection(problem, options);
    const dense = modalProjection(problem, {
      ...configureModalProjection(problem),
      grid: projection.grid,
    });
    const data = dataFor(problem);
    assertClose(
      await evaluate(await stageOf(projection), [data, ...startOf(projection)]),
      await evaluate(await stageOf(dense), [data, ...startOf(dense)]),
      tolerance,
    );
  }

  // The uncompressed layer drops Bessel modes below about 2e-3.
  it('starts as the uncompressed layer does, at a high rank', () =>
    compareWithUncompressed(problemOf(48, [1.5, 4]), { rank: 8 }, 3e-3));

  // Each of the two sides holds the kernel to 2%.
  for (const size of [60, 80, 120, 160]) {
    it(`starts near the uncompressed layer with the defaults of size ${size}`, () =>
      compareWithUncompressed(problemOf(size), {}, 0.04));
  }

  for (const preset of [undefined, 'paper']) {
    const problem = problemOf(20, [1, 2]);
    const options = { preset, levels: 2, rank: 3 };

    it(`${preset ?? 'default'}: turns with the data, for random weights`, async () => {
      const projection = makeProjection(problem, options);
      const [stage, data, n] = [await stageOf(projection), dataFor(problem), problem.angles];
      const image = await evaluate(stage, [data, ...noiseFor(projection)]);
      for (const steps of [1, 7]) {
        const earlier = (index) => ((index % n) + n - steps) % n;
        const values = data.values.map(
          (_, i) =>
            data.values[
              n * n * Math.floor(i / n ** 2) + n * earlier(Math.floor(i / n)) + earlier(i)
            ],
        );
        assertClose(
          await evaluate(stage, [{ ...data, values }, ...noiseFor(projection)]),
          image.map((_, i) => image.at(i - (steps * image.length) / n)),
          1e-5,
        );
      }
    });

    it(`${preset ?? 'default'}: has right gradients`, async () => {
      const projection = makeProjection(problem, options);
      const [stage, inputs] = [
        await stageOf(projection),
        [dataFor(problem, 2), ...noiseFor(projection)],
      ];
      // A short step crosses few of the ResNet's kinks.
      await assertGradients(stage, inputs, { fixed: 1, step: 5e-4 });
    });
  }

  it("takes the paper's sizes under its preset", () => {
    const { levels, ranks } = compressed.configure(problemOf(80), { preset: 'paper' }).butterfly;
    assert.deepEqual({ levels, ranks }, { levels: 4, ranks: [3, 3, 3] });
  });

  it('names the nearest size or rank that can be factored', () => {
    const refuses = (size, options, ...expected) =>
      assert.throws(() => compressed.configure(problemOf(size), options), inputError(...expected));
    refuses(45, {}, 'bad-shape', { nearest: 46 }, /45 angles/);
    refuses(60, { levels: 4, leafSize: 5 }, 'bad-option', { nearest: 80 }, /levels 2.*leafSize 15/);
    refuses(80, { rank: 40 }, 'bad-option', { option: 'rank', nearest: 12 });
    refuses(80, { resnetDepth: -1 }, 'bad-option', { option: 'resnetDepth' });
  });
});
