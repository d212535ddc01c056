import assert from 'node:assert/strict';
import { elementCount } from '../../src/core/arrays.js';
import { defaultFrequencies } from '../../src/core/geometry.js';
import { gelu } from '../../src/network/fno/gelu.js';
import { fno } from '../../src/network/fno/index.js';
import { createSpectralConvolution } from '../../src/network/fno/spectral.js';
import { createLinearMaps } from '../../src/network/ops/linear-maps.js';
import { createMatMul } from '../../src/network/ops/matrix-product.js';
import {
  createWideBandButterfly,
  entryLevels,
  wideBandParameters,
} from '../../src/network/wbbn/butterfly.js';
import { wbbn } from '../../src/network/wbbn/index.js';
import { fromPatches, toPatches } from '../../src/network/wbbn/quadtree.js';
import { asStage, dataFor, startOf } from '../support/networks.js';
import { assertClose } from '../support/numerics.js';
import { assertFormsAgree, assertGradients, evaluate, randomInput } from '../support/tensors.js';
import { inputError } from '../forward/support.js';

const PUBLISHED_PROBLEM = { size: 80, angles: 80, frequencies: defaultFrequencies(80) };

const configOf = (architecture, problem, options = {}) => ({
  ...problem,
  preset: options.preset,
  settings: architecture.configure(problem, options),
});

async function assertRightGradients(forward, parameters, config) {
  const stage = asStage(forward, { parameters });
  const inputs = [
    dataFor(config, 2),
    ...parameters.map(({ shape }, i) => randomInput(shape, i, 0.3)),
  ];
  await assertGradients(stage, inputs, { fixed: 1, step: 1e-3 });
}

describe('wide-band butterfly network', () => {
  const small = configOf(
    wbbn,
    { size: 16, angles: 24, frequencies: [1, 2, 1.9] },
    { levels: 3, rank: 1, resnetDepth: 2 },
  );

  it("has the paper's sizes, and takes one octave at each level", () => {
    const { levels, rank } = configOf(wbbn, PUBLISHED_PROBLEM).settings;
    assert.deepEqual([levels, rank], [4, 3]);
    assert.deepEqual(entryLevels([10, 2.5, 5, 0.5], 4), [4, 2, 3, 2]);
  });

  it('cuts an image into patches in Z order, and joins them again', async () => {
    const image = { shape: [1, 4, 4], values: Float32Array.from({ length: 16 }, (_, i) => i) };
    const patches = await evaluate(([x]) => toPatches(x, 2), [image]);
    assert.deepEqual([...patches], [0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15]);
    const images = randomInput([3, 12, 12], 'images');
    assert.deepEqual(
      await evaluate(([x]) => fromPatches(toPatches(x, 2), 2), [images]),
      images.values,
    );
  });

  it('takes any one datum to every pixel of its own sample, and to no other', async () => {
    const network = { parameters: wideBandParameters(small) };
    const stage = asStage(await createWideBandButterfly(small), network);
    const { shape, values } = dataFor(small, 2);
    for (const datum of [0, 777, 1500, values.length / 2 - 1]) {
      const impulse = { shape, values: values.map((_, i) => +(i === datum)) };
      const images = await evaluate(stage, [impulse, ...startOf(network)]);
      assert.ok(images.every((value, i) => (value !== 0) === i < small.size ** 2));
    }
  });

  it('has right gradients', async () =>
    assertRightGradients(await createWideBandButterfly(small), wideBandParameters(small), small));

  it('names the nearest size or rank that can be factored', () => {
    const refuses = (problem, options, ...expected) =>
      assert.throws(
        () => wbbn.configure({ ...PUBLISHED_PROBLEM, ...problem }, options),
        inputError(...expected),
      );
    refuses({ size: 60 }, { levels: 4 }, 'bad-shape', { nearest: 64 }, /60.*64/);
    refuses({}, { rank: 30 }, 'bad-option', { option: 'rank', nearest: 25 });
  });
});

/** Re Σ_k (2 unless k_y = 0) · exp(ik·x) · Σ_c W[k, c, o] · FT(image)[k, c], term by term. */
function convolveByDefinition(image, weights, n, modes, channels) {
  const result = new Float64Array(image.length);
  const pixels = [...Array(n * n).keys()];
  for (let mode = 0; mode < 2 * modes ** 2; mode++) {
    const [ky, kx] = [Math.floor(mode / (2 * modes)), (mode % (2 * modes)) - modes];
    const phase = (pixel) => (2 * Math.PI * (ky * Math.floor(pixel / n) + kx * (pixel % n))) / n;
    for (let pair = 0; pair < channels ** 2; pair++) {
      const [input, output] = [Math.floor(pair / channels), pair % channels];
      const [re, im] = [0, 1].map(
        (part) => weights[((mode * channels + input) * 2 + part) * channels + output],
      );
      for (const to of pixels) {
        for (const from of pixels) {
          const angle = phase(to) - phase(from);
          const gain = ((ky ? 2 : 1) * (re * Math.cos(angle) - im * Math.sin(angle))) / n ** 2;
          result[to * channels + output] += gain * image[from * channels + input];
        }
      }
    }
  }
  return result;
}

describe('Fourier neural operator', () => {
  it("has the paper's count of weights to 0.1%, with a complex one counted once", () => {
    const counts = fno
      .parameters(configOf(fno, PUBLISHED_PROBLEM))
      .map(({ name, shape }) => elementCount(shape) / (name.endsWith('modes') ? 2 : 1));
    assertClose([counts.reduce((sum, count) => sum + count)], [1188385], 1e-3);
  });

  it('multiplies the lowest modes of each sample by its weights', async () => {
    const [n, modes, channels] = [7, 2, 3];
    const convolve = createSpectralConvolution(
      await createLinearMaps(),
      await createMatMul(),
      n,
      modes,
    );
    const images = randomInput([2, n, n, channels], 'images');
    const weights = randomInput([2 * modes ** 2, channels, 2 * channels], 'weights');
    const expected = [
      images.values.subarray(0, n * n * channels),
      images.values.subarray(n * n * channels),
    ].flatMap((image) => [...convolveByDefinition(image, weights.values, n, modes, channels)]);
    assertClose(await evaluate((inputs) => convolve(...inputs), [images, weights]), expected, 2e-6);
  });

  it('has an activation within 0.05 of the exact GELU, alike in both its forms', async () => {
    const exact = {
      '-4': -0.0001,
      '-2': -0.0455,
      '-1': -0.1587,
      '-0.5': -0.1543,
      0.5: 0.3457,
      1: 0.8413,
      4: 3.9999,
    };
    const x = { shape: [7], values: Float32Array.from(Object.keys(exact)) };
    const stage = ([input]) => gelu(input);
    const found = await evaluate(stage, [x]);
    Object.values(exact).forEach((value, i) => assert.ok(Math.abs(found[i] - value) < 0.05));
    await assertFormsAgree(stage, [randomInput([200], 'x', 3)]);
  });

  for (const angles of [10, 7]) {
    it(`has right gradients, from ${angles} angles to size 10`, async () => {
      const config = configOf(fno, { size: 10, angles, frequencies: [1, 2] }, { width: 5 });
      await assertRightGradients(await fno.build(config), fno.parameters(config), config);
    });
  }
});
