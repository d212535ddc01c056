import assert from 'node:assert/strict';
import { assertClose } from '../support/numerics.js';
import { call, useApp, useBrowser } from './browser.js';

describe('WebGL', () => {
  const open = useBrowser();
  const site = useApp('webgl-work');

  /** By default, on the smallest textures that WebGL 2 allows. */
  async function count(options) {
    const job = { size: 80, batchSize: 8, longestSide: 2048, ...options };
    const counts = await call(await open(site()), 'count', job);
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

  for (const options of [{ model: 'compressed', preset: 'paper' }, { size: 320, longestSide: 4096 }]) {
    it(`splits a batch whose textures would pass 500 MB, for ${JSON.stringify(options)}`, async () => {
      assertWithin((await count(options)).training, { readBacks: 2, textureBytes: 500e6 });
    });
  }

  it("splits a batch that would pass the GPU's largest texture", async () => {
    assertWithin((await count({ model: 'wbbn', batchSize: 3 })).training, { readBacks: 2 });
  });

  it('names the limit when one sample passes it', () =>
    assert.rejects(count({ size: 320 }), /texture of 2483 × 2482.* limit is 2048 × 2048.* wasm/));

  it('takes a software renderer when asked by name', async () => {
    const run = await call(await open(site()), 'predictWithFault', { fault: 'isSoftware' });
    assert.deepEqual(run, { answers: 4 });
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

  describe('on a faulty GPU', () => {
    const DIFFERS = /differs from WebAssembly's/;
    let shared, onWasm;
    before(async () => {
      shared = await pageWithGpu({});
      onWasm = await call(shared, 'trainWithFault', { backend: 'wasm', fault: 'none' });
    });

    // `good` calls return before the fault is found. A final fault ends WebGL on its page.
    for (const { fault, at = 0, good = at, cause, final } of [
      { fault: 'refusesLargeTextures', cause: /out of memory/, final: true },
      { fault: 'refusesInSilence', cause: DIFFERS, final: true },
      { fault: 'reportsAnError', at: 2, cause: /error 0x502/, final: true },
      { fault: 'stopsDrawing', at: 2, cause: /known result/, final: true },
      { fault: 'miscalculates', cause: DIFFERS },
      { fault: 'miscalculates', at: 2, good: 3, cause: DIFFERS },
      { fault: 'givesNaN', at: 2, cause: DIFFERS },
    ]) {
      const run = async (name, backend) =>
        call(final ? await pageWithGpu({}) : shared, name, { backend, fault, at });

      it(`gives no answer, if it ${fault} after ${at} calls`, async () => {
        const { answers, code, message } = await run('predictWithFault');
        assert.deepEqual([answers, code], [good, 'gpu-failed']);
        assert.match(message, cause);
      });

      it(`trains on wasm under auto, if it ${fault} after ${at} steps`, async () => {
        const { backends, weights } = await run('trainWithFault', 'auto');
        assert.deepEqual(backends, Array(6).fill('wasm').fill('webgl', 0, good));
        assertClose(weights, onWasm.weights, good === 0 ? 0 : 1e-3);
      });

      if (at > 0 && final) continue;
      it(`stops training by name, if it ${fault} after ${at} steps`, async () => {
        const { backends, code, message } = await run('trainWithFault', 'webgl');
        assert.deepEqual([backends.length, code], [good, 'gpu-failed']);
        assert.match(message, cause);
      });
    }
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
