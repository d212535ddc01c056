// Threads that share each solve of a large grid.
import assert from 'node:assert/strict';
import { Worker } from 'node:worker_threads';
import { createMedium, createMisfit, reconstruct, simulate } from 'equiscatter';
import { createWorkerPool } from 'equiscatter/worker';
import { POOLED_SIZE } from '../../src/forward/operator.js';
import { breakPool, ThreadPool, dismissPool, linkPool } from '../../src/wasm/thread-pool.js';
import { assertClose } from '../support/numerics.js';

describe('a grid that is solved in parts', () => {
  const size = POOLED_SIZE;
  const truth = createMedium('discs', { size, seed: 4, contrastRange: [0.02, 0.05] });
  const guess = { size, eta: truth.eta.map((value) => 0.7 * value) };
  // One antenna stands inside the domain, so that boxes away from its edge have taps too.
  const positions = [
    [0.46, 0.44],
    ...Array.from({ length: 8 }, (_, i) => [Math.cos(i), Math.sin(i)]),
  ];
  const rig = { sources: { kind: 'line', positions }, receivers: 'sources', domain: { side: 1 } };
  let measurement, pool;
  before(async () => {
    measurement = await simulate(truth, { rig, frequencies: [9, 12], onWarning() {} });
    pool = await createWorkerPool({ workers: 3 });
  });
  after(() => pool.close());

  it('has the data of the Gram sums, which are not cut, and the gradient of finite differences', async () => {
    const misfit = await createMisfit(measurement, { size });
    const at = (step) =>
      misfit.evaluate({ size, eta: truth.eta.map((value) => (0.7 + step) * value) });
    const { gradient } = await at(0);
    const slope = gradient.eta.reduce((sum, value, i) => sum + value * truth.eta[i], 0);
    assertClose([((await at(0.01)).value - (await at(-0.01)).value) / 0.02], [slope], 1e-3);
    assert.ok((await at(0.3)).value < 1e-6);
    misfit.dispose();
  });

  it('gives the same bits on any number of threads', async () => {
    const options = { method: 'fwi', size, iterations: 1, onWarning() {} };
    const { value: shared } = await pool.reconstructAll([{ measurement }], options).next();
    assert.deepEqual(shared, await reconstruct(measurement, options));

    const misfits = [
      await createMisfit(measurement, { size }),
      await pool.createMisfit(measurement, { size }),
    ];
    const [ours, theirs] = await Promise.all(misfits.map((misfit) => misfit.evaluate(guess)));
    assert.deepEqual(theirs, ours);
    for (const misfit of misfits) misfit.dispose();
  });
});

describe('a pool', () => {
  /** A helper whose kernel notes the thread of each task, after it has slept for `ms`. */
  function startHelper(link) {
    const source = new URL('../../src/wasm/thread-pool.ts', import.meta.url).href;
    const code = `
      const { workerData: link, parentPort } = require('node:worker_threads');
      import('tsx/esm/api').then(({ tsImport }) => tsImport('${source}', '${import.meta.url}')).then(({ servePool }) => {
        parentPort.on('message', () => {}).postMessage('ready');
        return servePool(link, (${kernelsIn})(link), 1).then(() => parentPort.close());
      });`;
    return new Worker(code, { eval: true, workerData: link, execArgv: [] });
  }
  const kernelsIn = ({ memory }) => ({
    note(leadMs, helperMs, task, thread) {
      const words = new Int32Array(memory.buffer);
      Atomics.wait(words, 100, 0, thread ? helperMs : leadMs);
      words[task] += 1 + thread;
    },
  });

  it('does each task once, on both threads, and ends when it is dismissed', async () => {
    const link = linkPool(2);
    const helper = startHelper(link);
    await new Promise((resolve) => helper.once('message', resolve));
    new ThreadPool(link).threadsOn(kernelsIn(link)).run('note', 40, 20, 1);
    assert.deepEqual(new Set(new Int32Array(link.memory.buffer, 0, 40)), new Set([1, 2]));
    dismissPool(link);
    await new Promise((resolve) => helper.once('exit', resolve));
  });

  it('needs no helper to come', () => {
    const link = linkPool(4);
    new ThreadPool(link).threadsOn(kernelsIn(link)).run('note', 3, 0, 0);
    assert.deepEqual([...new Int32Array(link.memory.buffer, 0, 4)], [1, 1, 1, 0]);
  });

  it('does not wait for a helper that has died', async () => {
    const link = linkPool(2);
    const helper = startHelper(link);
    await new Promise((resolve) => helper.once('message', resolve));
    breakPool(link);
    const threads = new ThreadPool(link).threadsOn(kernelsIn(link));
    assert.throws(() => threads.run('note', 40, 20, 1e6), { code: 'worker-died' });
    await helper.terminate();
  });
});
