import assert from 'node:assert/strict';
import { useBrowser, useLibrarySite } from './browser.js';

describe("Chromium's limit on WebAssembly memories @slow", () => {
  const open = useBrowser();
  const site = useLibrarySite();

  it('leaves the default pool of a 64-core machine room for job after job', async () => {
    const page = await open(site());
    const result = await page.evaluate(async () => {
      Object.defineProperty(navigator, 'hardwareConcurrency', { value: 64 });
      // The application's own, which the pool must leave room for.
      globalThis.held = Array.from({ length: 40 }, () => new WebAssembly.Memory({ initial: 1 }));
      const pool = await globalThis.api.createWorkerPool();
      const samples = await Array.fromAsync(
        pool.generate({ media: 'smooth', size: 16, frequencies: [1, 2], angles: 16, count: 96 }),
      );
      const model = await pool.train(samples.slice(0, 8), { epochs: 1, width: 4 });
      const checked = [];
      for (const options of [
        { method: 'fbp' },
        { model },
        { model, refine: true, iterations: 1 },
      ]) {
        const answers = await Array.fromAsync(
          pool.reconstructAll(samples, { ...options, onWarning() {} }),
        );
        checked.push(answers.filter(({ misfit }) => misfit.every(Number.isFinite)).length);
      }
      await pool.close();
      return { workers: pool.workers, checked };
    });
    assert.deepEqual(result, { workers: 8, checked: [96, 96, 96] });
    await page.close();
  });

  it('rejects calls with a code once it is reached, on the page and in a worker', async () => {
    const page = await open(site());
    const codes = await page.evaluate(async () => {
      const { createMedium, createWorker, resolveBackend, simulate } = globalThis.api;
      const worker = await createWorker();
      globalThis.held = [];
      try {
        for (;;) globalThis.held.push(new WebAssembly.Memory({ initial: 1 }));
      } catch {
        // That was the limit.
      }
      const medium = createMedium('smooth');
      const data = new Float32Array(2 * 3 * 80 * 80);
      const measurement = { frequencies: [2.5, 5, 10], angles: 80, radius: Infinity, data };
      const calls = [
        simulate(medium),
        resolveBackend('wasm'),
        worker.simulate(medium),
        worker.reconstruct(measurement),
      ];
      return (await Promise.allSettled(calls)).map(({ reason }) => reason?.code ?? String(reason));
    });
    assert.deepEqual(codes, Array(4).fill('out-of-memory'));
    await page.close();
  });
});

describe('a pool on a page that may share memory @slow', () => {
  const open = useBrowser();
  const site = useLibrarySite();

  it('gives the gradient that it gives on any other page', async () => {
    const isolating = {
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    };
    const results = [];
    for (const headers of [{}, isolating]) {
      const page = await open(site(), { headers });
      results.push(
        await page.evaluate(async () => {
          const { createMedium, createWorkerPool, simulate } = globalThis.api;
          const [truth, guess] = [1, 2].map((seed) => createMedium('smooth', { size: 160, seed }));
          const pool = await createWorkerPool({ workers: 2 });
          const misfit = await pool.createMisfit(
            await simulate(truth, { angles: 8, frequencies: [9] }),
            { size: 160 },
          );
          const { gradient } = await misfit.evaluate(guess);
          await pool.close();
          return [crossOriginIsolated, [...gradient.eta]];
        }),
      );
      await page.close();
    }
    assert.deepEqual(results[1], [true, results[0][1]]);
  });
});
