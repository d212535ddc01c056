import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { mock } from 'node:test';
import {
  createMedium,
  createPredictor,
  reconstruct,
  simulate,
  waveField,
} from '../../src/index.js';
import { loadModel } from '../../src/network/index.js';
import { createGradientWorker } from '../../src/training/gradient-worker.js';
import binaries from '../../src/wasm/generated/dense.js';
import { instantiate } from '../../src/wasm/load.js';

const quiet = { onWarning() {} };
const medium = (size) => createMedium('smooth', { size });
const fixture = (name) => loadModel(readFileSync(`test/fixtures/${name}-v1.safetensors`));

function scatter({ config: { size, frequencies, angles, radius } }) {
  return simulate(medium(size), { frequencies, angles, radius, ...quiet });
}

describe("a thread's WebAssembly memories", () => {
  // The mock's record of its results keeps every spare from being collected.
  let made;
  before(() => (made = mock.method(WebAssembly, 'Memory').mock));
  beforeEach(useUpSpares);
  after(() => mock.reset());

  /** Spares from other work could hide a leak. */
  async function useUpSpares() {
    const count = made.callCount();
    while (made.callCount() === count) await instantiate(binaries);
  }

  /** Once `work` has warmed the thread, repeating it takes no new memory and gives the same result. */
  async function assertReuses(work) {
    const first = await work();
    await useUpSpares();
    // Twice, since what a round needs depends on the size of the grid that the last one left.
    await work();
    await work();
    const count = made.callCount();
    for (let i = 0; i < 2; i++) assert.deepEqual(await work(), first);
    assert.equal(made.callCount(), count);
  }

  it('are cleared for their next user, and closed to their last', async () => {
    const first = await instantiate(binaries);
    const pointer = first.arena.put(Float32Array.of(1, 2, 3));
    first.arena.release();
    const count = made.callCount();
    const second = await instantiate(binaries);
    assert.equal(made.callCount(), count);
    assert.deepEqual([...second.arena.f32(pointer, 3)], [0, 0, 0]);
    assert.throws(() => first.arena.allocate(4), { code: 'disposed' });
  });

  it('are reused by simulations of changing size, at the same time too', () =>
    assertReuses(() =>
      Promise.all(
        [16, 20, 16, 24].map((size) => simulate(medium(size), { frequencies: [1, 2], angles: 4 })),
      ),
    ));

  it('are reused by wave fields of changing frequency', () =>
    assertReuses(async () => [
      await waveField(medium(16), { frequency: 1 }),
      await waveField(medium(16), { frequency: 2 }),
    ]));

  for (const options of [
    { method: 'fbp' },
    { method: 'fwi', iterations: 2 },
    { method: 'fbp', refine: true, iterations: 2 },
  ]) {
    it(`are reused by ${JSON.stringify(options)}`, async () => {
      const measurement = await simulate(medium(16), { frequencies: [1, 2], angles: 8 });
      await assertReuses(() => reconstruct(measurement, { ...options, ...quiet }));
    });
  }

  it('do not grow in number with the frequencies of an inversion', async () => {
    const frequencies = Array.from({ length: 12 }, (_, i) => 1.5 + i / 25);
    const measurement = await simulate(medium(16), { frequencies, angles: 6 });
    const count = made.callCount();
    await reconstruct(measurement, { method: 'fwi', iterations: 1, trust: false, ...quiet });
    assert.ok(made.callCount() - count <= 2);
  });

  for (const name of [
    'uncompressed',
    'uncompressed-paper',
    'compressed',
    'compressed-paper',
    'wbbn',
    'fno',
  ]) {
    it(`are reused by the ${name} network`, async () => {
      const model = await fixture(name);
      const measurement = await scatter(model);
      await assertReuses(() => reconstruct(measurement, { model, trust: false }));
    });
  }

  it('are reused by a cascade', async () => {
    const model = await loadModel(readFileSync('test/fixtures/cascade-2/ring.safetensors'));
    const measurement = await scatter(model);
    await assertReuses(() => reconstruct(measurement, { model, trust: false }));
  });

  it('are reused by the threads that compute gradients', async () => {
    const { config } = await fixture('uncompressed');
    await assertReuses(async () => {
      const worker = createGradientWorker();
      await worker.configure({ config, backend: 'wasm', batchSize: 1 });
      worker.dispose();
    });
  });

  it('stay with a network when one that was built at the same time is disposed of', async () => {
    const model = await fixture('compressed');
    const measurement = await scatter(model);
    const [gone, kept] = await Promise.all([createPredictor(model), createPredictor(model)]);
    const expected = await gone.predict(measurement);
    gone.dispose();
    assert.deepEqual(await kept.predict(measurement), expected);
    kept.dispose();
  });
});
