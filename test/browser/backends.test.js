import assert from 'node:assert/strict';
import { relativeDistance } from '../../src/core/metrics.js';
import { assertPassesAgree, tf } from '../support/host-tf.js';
import { assertClose } from '../support/numerics.js';
import { FORMS, layerPass, randomModel } from '../support/projection.js';
import { call, useApp, useBrowser } from './browser.js';

describe('backends in a browser @slow', () => {
  const open = useBrowser();
  const site = useApp('backends');
  let page, hostBefore;

  before(async () => {
    page = await open(site());
    await call(page, 'startHost');
    hostBefore = await call(page, 'describeHost');
  });

  for (const options of [
    { model: 'uncompressed', width: 4 },
    // Odd sizes are padded when the filter folds them, and fill no whole texel.
    { model: 'uncompressed', width: 12, size: 17, batch: 3 },
    { model: 'uncompressed', preset: 'paper', width: 3, size: 17, batch: 2 },
    { model: 'compressed', width: 4 },
    { model: 'compressed', width: 4, size: 32, levels: 5, frequencies: [1, 3], batch: 2 },
    { model: 'compressed', preset: 'paper', width: 1, resnetDepth: 3, size: 20, batch: 3 },
    { model: 'wbbn', width: 4 },
    { model: 'fno', width: 4 },
  ]) {
    it(`give the same outputs and gradients, for ${JSON.stringify(options)}`, async () => {
      const { wasm, webgl } = await call(page, 'compare', options);
      assert.deepEqual([wasm.backend, webgl.backend], ['wasm', 'webgl']);
      assertClose(webgl.eta, wasm.eta, 1e-4, 'outputs');
      const distances = Object.entries(wasm.gradients).map(([name, expected]) => {
        assert.ok(expected.some(Boolean), `${name} has no gradient`);
        assertClose(webgl.gradients[name], expected, 1e-4, name);
        return relativeDistance(webgl.gradients[name], expected);
      });
      const figures = [relativeDistance(webgl.eta, wasm.eta), Math.max(...distances)];
      console.log('      outputs %s, worst gradient %s', ...figures.map((x) => x.toExponential(1)));
    });
  }

  for (const [name, options] of Object.entries(FORMS)) {
    it(`have the image and gradients of the layer in stock ops: ${name}`, async () =>
      assertPassesAgree(
        await call(page, 'projectOnWebGL', options),
        layerPass(tf, randomModel(options)),
      ));
  }

  it("give the same answer, error bar and stage's gradient for a cascade", async () => {
    const { wasm, webgl } = await call(page, 'compareCascade');
    for (const name of ['eta', 'errorBar', 'gradient'])
      assertClose(webgl[name], wasm[name], 1e-4, name);
  });

  for (const model of ['uncompressed', 'compressed']) {
    const options = { model, width: 4 };

    it(`train the ${model} model on WebGL in flat memory, for use on wasm`, async () => {
      const recipe = { ...options, epochs: 8, learningRate: 0.02 };
      const { steps, eta, truth } = await call(page, 'trainOnWebGL', recipe);
      const column = (name) => steps.map((step) => step[name]);
      assert.deepEqual(column('backend'), Array(8).fill('webgl'));
      // Steps 1 and 4 are checked on wasm, which frees the GPU's tables.
      const [first, second] = column('tensors');
      assert.deepEqual(column('tensors'), [first, second, second, first, ...Array(4).fill(second)]);
      assert.equal(steps.at(-1).textureBytes, steps[4].textureBytes);
      assert.ok(steps.at(-1).loss < 0.95 * steps[0].loss, `losses: ${column('loss')}`);
      assert.ok(relativeDistance(eta, truth) < steps.at(-1).loss);
    });
  }

  it("leave the page's own TensorFlow.js as it was", async () => {
    assert.equal(await call(page, 'resolveBackend', 'webgl'), 'webgl');
    assert.equal(await call(page, 'resolveBackend', 'wasm'), 'wasm');
    assert.deepEqual(await call(page, 'describeHost'), hostBefore);
    assert.deepEqual([hostBefore.backend, hostBefore.sum], ['webgl', 2646700]);
  });
});
