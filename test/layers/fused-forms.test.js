// The wasm kernels against the layers in stock ops. test/browser/backends.test.js does the same for the shaders.
import { readFileSync } from 'node:fs';
import { loadModel } from '../../src/network/index.js';
import { assertPassesAgree, tf } from '../support/host-tf.js';
import { FORMS, fusedPass, layerPass, randomModel } from '../support/projection.js';

describe("the wasm back-projection has the layer's image and gradients", () => {
  const compare = async (model) =>
    assertPassesAgree(await fusedPass(model, 'wasm'), layerPass(tf, model));

  for (const [name, options] of Object.entries({
    ...FORMS,
    'at odd sizes': { size: 9, angles: 7, frequencies: [1] },
    'at odd sizes, as in the paper': { size: 9, angles: 7, frequencies: [1], preset: 'paper' },
    'with leaves of three': { angles: 24, frequencies: [1], compressed: true, levels: 3, rank: 2 },
  }))
    it(name, () => compare(randomModel(options)));

  for (const name of ['uncompressed-paper-v1', 'compressed-paper-v1'])
    it(`for the stored model ${name}`, async () =>
      compare(await loadModel(readFileSync(`test/fixtures/${name}.safetensors`))));
});
