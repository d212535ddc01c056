import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { relativeDistance } from '../../src/core/metrics.js';
import { Project } from '../package/install.js';
import { assertClose } from '../support/numerics.js';
import { pageWithScript, useBrowser } from './browser.js';

const call = (page, name, argument) =>
  page.evaluate(([name, argument]) => globalThis.app[name](argument), [name, argument]);

describe('backends in a browser', () => {
  const open = useBrowser();
  let site, page, hostBefore;

  before(async () => {
    site = new Project();
    await build({
      entryPoints: ['test/browser/apps/backends.js'],
      outdir: site.folder,
      bundle: true,
      splitting: true,
      format: 'esm',
      logLevel: 'error',
    });
    writeFileSync(site.path('index.html'), pageWithScript('backends.js'));
    page = await open(site.folder);
    await call(page, 'startHost');
    hostBefore = await call(page, 'describeHost');
  });
  after(() => site?.remove());

  for (const model of ['uncompressed', 'compressed']) {
    const options = { model, width: 4 };

    it(`give the same outputs and gradients, for the ${model} model`, async () => {
      const { wasm, webgl } = await call(page, 'compare', options);
      assert.deepEqual([wasm.backend, webgl.backend], ['wasm', 'webgl']);
      assertClose(webgl.eta, wasm.eta, 1e-4, 'outputs');
      const distances = Object.entries(wasm.gradients).map(([name, expected]) => {
        assert.ok(expected.some(Boolean), `${name} has no gradient`);
        assertClose(webgl.gradients[name], expected, 1e-3, name);
        return relativeDistance(webgl.gradients[name], expected);
      });
      const figures = [relativeDistance(webgl.eta, wasm.eta), Math.max(...distances)];
      console.log('      outputs %s, worst gradient %s', ...figures.map((x) => x.toExponential(1)));
    });

    it(`train the ${model} model on WebGL in flat memory, for use on wasm`, async () => {
      const recipe = { ...options, epochs: 8, learningRate: 0.02 };
      const { steps, eta, truth } = await call(page, 'trainOnWebGL', recipe);
      const column = (name) => steps.map((step) => step[name]);
      assert.deepEqual(column('backend'), Array(8).fill('webgl'));
      assert.equal(new Set(column('tensors')).size, 1, `tensors: ${column('tensors')}`);
      assert.equal(steps.at(-1).textureBytes, steps[3].textureBytes);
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

  /** A fresh page whose WebGL claims to be hardware, with or without float32 render targets. */
  async function pageWithGpu({ float32 }) {
    const fresh = await open(site.folder);
    await fresh.evaluate((float32) => {
      const { prototype } = WebGL2RenderingContext;
      const { getParameter, getExtension } = prototype;
      prototype.getParameter = function (name) {
        const value = getParameter.call(this, name);
        return /SwiftShader/.test(value) ? 'ANGLE (AMD, Radeon RX 6600)' : value;
      };
      prototype.getExtension = function (name) {
        const hidden = name === 'EXT_color_buffer_float' && !float32;
        return hidden ? null : getExtension.call(this, name);
      };
    }, float32);
    return fresh;
  }

  it('count a software renderer as no GPU', async () => {
    assert.equal(await call(page, 'resolveBackend'), 'wasm');
  });

  it('default to WebGL on a float32 GPU', async () => {
    assert.equal(await call(await pageWithGpu({ float32: true }), 'resolveBackend'), 'webgl');
  });

  it('default to wasm on a float16 GPU, and refuse WebGL there', async () => {
    const fresh = await pageWithGpu({ float32: false });
    assert.equal(await call(fresh, 'resolveBackend'), 'wasm');
    await assert.rejects(call(fresh, 'resolveBackend', 'webgl'), /float32/);
  });
});
