// The built package, on real threads.
import assert from 'node:assert/strict';
import * as library from 'equiscatter';
import { createWorker, createWorkerPool } from 'equiscatter/worker';
import { collect, workspace } from '../support/command.js';

const DATA = { media: 'smooth', size: 16, count: 7, noise: 0.01 };
const RECIPE = { epochs: 2, width: 4 };

describe('equiscatter/worker', () => {
  const { script } = workspace();
  let worker, pool, samples, model;

  before(async () => {
    [worker, pool] = await Promise.all([createWorker(), createWorkerPool({ workers: 2 })]);
    samples = await collect(library.generate(DATA));
    model = await library.train(samples, RECIPE);
  });
  after(() => Promise.all([worker.close(), pool.close()]));

  it("simulates as this thread does, with progress, and leaves the caller's arrays whole", async () => {
    const { medium } = samples[0];
    const steps = [];
    const measurement = await worker.simulate(medium, {
      onProgress: ({ done }) => steps.push(done),
    });
    assert.deepEqual(measurement, await library.simulate(medium));
    assert.equal(steps.at(-1), 3);
    const options = { frequency: 1 };
    assert.deepEqual(
      await worker.waveField(medium, options),
      await library.waveField(medium, options),
    );
  });

  it('linearises as this thread does, until the map is disposed', async () => {
    const { medium, measurement } = samples[0];
    const [here, there] = await Promise.all(
      [library, worker].map((side) => side.linearize(medium)),
    );
    assert.deepEqual(there.measurement, here.measurement);
    assert.deepEqual(await there.jvp(medium), await here.jvp(medium));
    assert.deepEqual(await there.vjp(measurement.data), await here.vjp(measurement.data));
    there.dispose();
    await assert.rejects(there.jvp(medium), { code: 'disposed' });
  });

  it('gives the same misfit and gradient on any number of threads', async () => {
    const [{ medium }, { measurement }] = samples;
    const results = [];
    for (const side of [library, worker, pool]) {
      const misfit = await side.createMisfit(measurement, { size: medium.size });
      results.push(await misfit.evaluate(medium));
      misfit.dispose();
      await assert.rejects(misfit.evaluate(medium), { code: 'disposed' });
    }
    assert.ok(results[0].value > 0);
    assert.deepEqual(results.slice(1), [results[0], results[0]]);
  });

  it('generates the same samples on any number of threads', async () => {
    assert.deepEqual(await collect(worker.generate(DATA)), samples);
    assert.deepEqual(await collect(pool.generate(DATA)), samples);
  });

  it('trains the same model on any number of threads', async () => {
    assert.deepEqual(await worker.train(samples, RECIPE), model);
    assert.deepEqual(await pool.train(samples, RECIPE), model);
  });

  it('reconstructs and evaluates the same', async () => {
    const options = { model, onWarning() {} };
    const answers = await collect(library.reconstructAll(samples, options));
    assert.deepEqual(await worker.reconstruct(samples[0].measurement, options), answers[0]);
    assert.deepEqual(await collect(pool.reconstructAll(samples, options)), answers);
    assert.deepEqual(
      await pool.evaluate(samples, options),
      await library.evaluate(samples, options),
    );
  });

  it('keeps the class and fields of an error', async () => {
    const medium = { size: 16, eta: samples[0].medium.eta.with(18, NaN) };
    const error = await worker.simulate(medium).catch((thrown) => thrown);
    assert.ok(error instanceof library.InputError);
    assert.deepEqual([error.code, error.details], ['not-finite', { index: [1, 2] }]);
  });

  it('yields the answers before a bad sample, though that one fails first', async () => {
    const { measurement } = samples[1];
    const bad = { measurement: { ...measurement, data: measurement.data.with(0, NaN) } };
    const options = { method: 'fwi', iterations: 3, trust: false };
    const answers = pool.reconstructAll([samples[0], bad, samples[2]], options);
    const [expected] = await collect(library.reconstructAll([samples[0]], options));
    assert.deepEqual((await answers.next()).value, expected);
    await assert.rejects(answers.next(), {
      code: 'not-finite',
      details: { index: [0, 0, 0, 0], sample: 1 },
    });
  });

  it('hands over a checkpoint on an abort, and resumes from it', async () => {
    const controller = new AbortController();
    const recipe = { ...RECIPE, epochs: 40 };
    let checkpoint;
    const training = worker.train(samples, {
      ...recipe,
      signal: controller.signal,
      onProgress: () => controller.abort(),
      onCheckpoint: (bytes) => void (checkpoint = bytes),
    });
    await assert.rejects(training, { name: 'AbortError' });
    assert.ok(library.looksLikeModel(checkpoint));
    assert.deepEqual(
      await worker.train(samples, { ...recipe, checkpoint }),
      await pool.train(samples, recipe),
    );
  });

  it('serves again after a cancelled or abandoned job', async () => {
    const controller = new AbortController();
    const endless = { ...DATA, count: 1e6 };
    const options = { ...endless, signal: controller.signal, onProgress: () => controller.abort() };
    await assert.rejects(collect(pool.generate(options)), { name: 'AbortError' });
    for await (const sample of pool.generate(endless)) if (sample) break;
    assert.deepEqual(await collect(pool.generate(DATA)), samples);
  });

  it('rejects calls on closing, and lets Node exit whether or not it is closed', async () => {
    const { stdout } = await script(`
      import { createMedium } from 'equiscatter';
      import { createWorker } from 'equiscatter/worker';
      const [closed, idle] = [await createWorker(), await createWorker()];
      const medium = createMedium('smooth', { size: 16 });
      const call = closed.simulate(medium).catch((error) => error.code);
      await closed.close();
      console.log(await call, (await idle.simulate(medium)).angles);
    `);
    assert.equal(stdout, 'worker-closed 16\n');
  });
});
