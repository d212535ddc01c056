import assert from 'node:assert/strict';
import { assertClose } from '../support/numerics.js';
import { call, useApp, useBrowser } from './browser.js';

describe('WebGL @slow', () => {
  const open = useBrowser();
  const site = useApp('webgl-work');

  /** By default, on the smallest textures that WebGL 2 allows. */
  async function count(options, page) {
    const job = { size: 80, batchSize: 8, longestSide: 2048, ...options };
    const counts = await call(page ?? (await open(site())), 'count', job);
    for (const { allocatedBytes, longestStrip } of [counts.training, counts.inference]) {
      assert.equal(allocatedBytes, 0, 'a second call allocates textures');
      assert.ok(longestStrip <= 2, `a texture is one texel by ${longestStrip}`);
    }
    return counts;
  }

  function assertWithin(counts, limits) {
    for (const [name, limit] of Object.entries(limits))
      assert.ok(counts[name] > 0 && counts[name] <= limit, `${name}: ${counts[name]}`);
  }

  it('takes few draws for the uncompressed network, and uploads nothing twice', async () => {
    const { inference, training, dataBytes } = await count({ model: 'uncompressed' });
    assertWithin(inference, { draws: 80, uploadedBytes: 1.02 * dataBytes });
    assertWithin(training, { draws: 250, readBacks: 2, shaders: 100 });
  });

  it('takes few draws for the compressed network', async () => {
    const { training } = await count({ model: 'compressed' });
    assertWithin(training, { draws: 600, readBacks: 2, textureBytes: 500e6 });
  });

  for (const options of [
    { model: 'compressed', preset: 'paper' },
    { size: 320, longestSide: 4096 },
  ]) {
    it(`splits a batch whose textures would pass 500 MB, for ${JSON.stringify(options)}`, async () => {
      assertWithin((await count(options)).training, { readBacks: 2, textureBytes: 500e6 });
    });
  }

  it("splits a batch that would pass the GPU's largest texture, and names the limit if one sample does", async () => {
    const page = await open(site());
    assertWithin((await count({ model: 'wbbn', batchSize: 3 }, page)).training, { readBacks: 2 });
    await assert.rejects(count({ size: 320 }, page), /2483 × 2482.* 2048 × 2048.* wasm/);
  });

  /** A fresh page whose WebGL claims to be hardware. Each read from it seems to take `skew` milliseconds more. */
  async function pageWithGpu({ float32 = true, skew = -1e4 }) {
    const page = await open(site());
    await page.evaluate((float32) => {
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
    await call(page, 'skewGpuTime', skew);
    return page;
  }

  describe('under auto', () => {
    it('is not tried on a software renderer', async () => {
      const page = await open(site());
      await call(page, 'skewGpuTime', -1e4);
      assert.equal(await call(page, 'trainOnAuto'), 'wasm');
    });

    it('trains only if it proves faster', async () => {
      assert.equal(await call(await pageWithGpu({ skew: -1e4 }), 'trainOnAuto'), 'webgl');
      assert.equal(await call(await pageWithGpu({ skew: 1e4 }), 'trainOnAuto'), 'wasm');
    });

    it('is left alone on a float16 GPU, and refused there by name', async () => {
      const page = await pageWithGpu({ float32: false });
      assert.equal(await call(page, 'trainOnAuto'), 'wasm');
      await assert.rejects(call(page, 'loseWhileTraining', {}), /float32/);
    });
  });

  describe('on a poor GPU', () => {
    const DIFFERS = /WebAssembly/;
    // Each page compiles its own shaders, which is slow. So only faults that end WebGL get a new one.
    let page, onWasm;
    before(async () => {
      page = await pageWithGpu({});
      onWasm = await call(page, 'trainWithFault', { backend: 'wasm', fault: 'none' });
    });

    /** Each takes `good`, the count of calls or steps that the GPU does before the fault is found. */
    async function assertNoAnswer(page, { good, cause, ...job }) {
      const { answers, code, message } = await call(page, 'predictWithFault', job);
      assert.deepEqual([answers, code], [good, 'gpu-failed']);
      assert.match(message, cause);
    }

    async function assertWasmCarriesOn(page, { fault, at, good, bound = 3e-7 }) {
      const run = await call(page, 'trainWithFault', { backend: 'auto', fault, at });
      assert.deepEqual(run.backends, Array(6).fill('wasm').fill('webgl', 0, good));
      if (good === 0) assert.deepEqual(run.weights, onWasm.weights);
      // SOAP turns rounding into other weights, along directions that the loss hardly feels.
      assertClose(run.losses, onWasm.losses, bound, 'losses');
    }

    it('takes a software renderer when asked by name', async () => {
      assert.deepEqual(await call(page, 'predictWithFault', { fault: 'isSoftware' }), {
        answers: 4,
      });
    });

    for (const job of [
      { fault: 'miscalculates', at: 0, good: 0 },
      // The third step is not checked, so its wrong loss is reported.
      { fault: 'miscalculates', at: 2, good: 3, bound: 6e-4 },
      { fault: 'givesNaN', at: 2, good: 2 },
    ]) {
      const { fault, at, good } = job;

      it(`gives no answer, if it ${fault} after ${at} calls`, () =>
        assertNoAnswer(page, { ...job, cause: DIFFERS }));

      it(`trains on wasm under auto, if it ${fault} after ${at} steps`, () =>
        assertWasmCarriesOn(page, job));

      it(`stops training by name, if it ${fault} after ${at} steps`, async () => {
        const run = await call(page, 'trainWithFault', { backend: 'webgl', fault, at });
        assert.deepEqual([run.backends.length, run.code], [good, 'gpu-failed']);
        assert.match(run.message, DIFFERS);
      });
    }

    it('gives way to wasm at an error of WebGL, and is not used again', async () => {
      await assertWasmCarriesOn(page, { fault: 'reportsAnError', at: 2, good: 2 });
      await assertNoAnswer(page, { fault: 'none', good: 0, cause: /error 0x502/ });
    });

    it('neither answers nor trains, if it refuses large textures', async () => {
      const job = { fault: 'refusesLargeTextures', good: 0 };
      await assertNoAnswer(await pageWithGpu({}), { ...job, cause: /out of memory/ });
      await assertWasmCarriesOn(await pageWithGpu({}), job);
    });
  });

  describe('when its context is lost', () => {
    it('throws a coded error, then and later, and leaves a good checkpoint', async () => {
      const run = await call(await open(site()), 'loseWhileTraining', { backend: 'webgl', at: 3 });
      assert.deepEqual(
        [run.failure, run.laterPrediction, run.laterPredictor],
        Array(3).fill('context-lost'),
      );
      assert.deepEqual(run.backends, Array(3).fill('webgl'));
      assertClose(run.resumed, run.unbroken, 0.02);
    });

    it('gives way to wasm under auto', async () => {
      const run = await call(await pageWithGpu({}), 'loseWhileTraining', {
        backend: 'auto',
        at: 2,
      });
      assert.equal(run.failure, 'none');
      assert.deepEqual(run.backends, ['webgl', 'webgl', 'wasm', 'wasm', 'wasm', 'wasm']);
    });
  });
});
