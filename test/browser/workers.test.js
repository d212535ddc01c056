import assert from 'node:assert/strict';
import { assertClose } from '../support/numerics.js';
import { useBrowser, useLibrarySite } from './browser.js';

describe('workers in a browser @slow', () => {
  const open = useBrowser();
  const site = useLibrarySite();
  let page;
  before(async () => (page = await open(site())));

  it('generate and train on a pool of two, with progress and without cross-origin isolation', async () => {
    const result = await page.evaluate(async () => {
      const { createWorkerPool, createMedium } = globalThis.api;
      const pool = await createWorkerPool({ workers: 2 });
      const samples = await Array.fromAsync(
        pool.generate({ media: 'smooth', size: 32, count: 16 }),
      );
      const losses = [];
      const onProgress = ({ loss }) => loss > 0 && losses.push(loss);
      const model = await pool.train(samples, { epochs: 8, width: 4, onProgress });
      await pool.close();
      const expected = createMedium('smooth', { size: 32, index: 15 }).eta;
      const ordered = samples[15].medium.eta.join() === expected.join();
      return { losses, ordered, size: model.config.size, crossOriginIsolated };
    });
    const { losses, ...rest } = result;
    assert.deepEqual(rest, { ordered: true, size: 32, crossOriginIsolated: false });
    assert.ok(losses.at(-1) < losses[0], losses.join());
  });

  it('keep the class and fields of errors, cancel, and refuse calls once closed', async () => {
    const outcomes = await page.evaluate(async () => {
      const { createWorker, createMedium, InputError } = globalThis.api;
      const worker = await createWorker();
      const medium = createMedium('smooth', { size: 32 });
      const measurement = await worker.simulate(medium);
      medium.eta[33] = NaN;
      const bad = await worker.simulate(medium).catch((error) => error);
      const controller = new AbortController();
      const options = {
        method: 'fwi',
        signal: controller.signal,
        onProgress: () => controller.abort(),
      };
      const cancelled = await worker.reconstruct(measurement, options).catch((error) => error.name);
      await worker.close();
      const closed = await worker.simulate(medium).catch((error) => error.code);
      return [bad instanceof InputError, bad.code, bad.details.index, cancelled, closed];
    });
    assert.deepEqual(outcomes, [true, 'not-finite', [1, 1], 'AbortError', 'worker-closed']);
  });

  it('reject their calls when the thread ends without a word', async () => {
    const started = page.waitForEvent('worker');
    await page.evaluate(async () => void (globalThis.worker = await globalThis.api.createWorker()));
    await (await started).evaluate(() => void setTimeout(() => self.close()));
    const code = await page.evaluate(async () => {
      const medium = globalThis.api.createMedium('smooth', { size: 16 });
      return globalThis.worker.simulate(medium).catch((error) => error.code);
    });
    assert.equal(code, 'worker-died');
  });

  it('reconstruct on WebGL when asked, as on wasm', async () => {
    const [wasm, webgl] = await page.evaluate(async () => {
      const { createWorker, createMedium } = globalThis.api;
      const worker = await createWorker();
      const medium = createMedium('smooth', { size: 16 });
      const measurement = await worker.simulate(medium, { frequencies: [2] });
      const options = { epochs: 4, batchSize: 1, width: 4 };
      const model = await worker.train([{ medium, measurement }], options);
      const results = [];
      for (const backend of ['auto', 'webgl']) {
        const result = await worker.reconstruct(measurement, { model, backend, trust: false });
        results.push({ backend: result.backend, eta: [...result.medium.eta] });
      }
      await worker.close();
      return results;
    });
    assert.deepEqual([wasm.backend, webgl.backend], ['wasm', 'webgl']);
    assertClose(webgl.eta, wasm.eta, 1e-4);
  });

  it('reject a call whose lazy chunk cannot be fetched', async () => {
    const offline = await open(site());
    await offline.evaluate(
      async () => void (globalThis.worker = await globalThis.api.createWorker()),
    );
    await offline.route('**/thread/*', (route) => route.abort());
    const message = await offline.evaluate(() =>
      globalThis.worker
        .simulate(globalThis.api.createMedium('smooth'))
        .catch((error) => error.message),
    );
    assert.match(message, /did not load/);
  });
});
