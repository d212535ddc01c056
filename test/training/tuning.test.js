import assert from 'node:assert/strict';
import { evaluate, reconstruct, serializeModel, train } from 'equiscatter';
import { createWorker } from 'equiscatter/worker';
import { assertClose } from '../support/numerics.js';
import { smallDataset } from '../support/small-dataset.js';
import { inputError } from '../forward/support.js';

const SIZES = {
  uncompressed: { width: 4 },
  compressed: { width: 4 },
  wbbn: { width: 4, levels: 2 },
  fno: { width: 4 },
  cascade: { width: 4, stages: 2 },
};
const flat = ({ weights }) => Object.values(weights).flatMap(({ values }) => [...values]);
const errorOf = async (samples, model) =>
  (await evaluate(samples, { model, onWarning() {} })).relativeError;

describe('tuning a model', () => {
  let samples;
  before(async () => (samples = await smallDataset(12)));

  for (const [model, sizes] of Object.entries(SIZES))
    it(`starts from the weights and keeps the sizes of ${model}`, async () => {
      const base = await train(samples, { model, ...sizes, epochs: 1, validation: 0 });
      const still = { epochs: 1, learningRate: 1e-9, validation: 0, seed: 5 };
      const tuned = await train(samples.slice(4), { ...still, from: serializeModel(base) });
      assert.deepEqual(tuned.config, base.config);
      assertClose(flat(tuned), flat(base), 1e-6);
    });

  it('gains on new objects, and more than as many steps from nothing do', async () => {
    const base = await train(samples, { width: 8, epochs: 30, batchSize: 4 });
    const others = await smallDataset(8, { seed: 9 });
    const brief = { epochs: 6, batchSize: 4, validation: 0, augment: false };
    const [before, tuned, fresh] = [
      await errorOf(others, base),
      await errorOf(others, await train(others, { ...brief, from: base })),
      await errorOf(others, await train(others, { ...brief, width: 8 })),
    ];
    assert.ok(tuned < 0.9 * before && tuned < 0.9 * fresh, `${[before, tuned, fresh]}`);
  });

  it('refuses sizes of its own, and data that the model cannot take', async () => {
    await assert.rejects(train(samples, { from: 'paper', width: 8 }), /settles width/);
    await assert.rejects(train(samples, { from: 'general' }), /80/);
  });
});

describe("a loss of the user's own", () => {
  let samples;
  before(async () => (samples = await smallDataset(8)));

  /** The mean square distance from `factor` times the truth. */
  const towards = (factor) => (estimate, truth) => {
    const gaps = estimate.map((value, i) => value - factor * truth[i]);
    return {
      value: gaps.reduce((sum, gap) => sum + gap ** 2, 0),
      gradient: gaps.map((gap) => 2 * gap),
    };
  };

  for (const model of ['uncompressed', 'cascade'])
    it(`is what ${model} learns`, async () => {
      const options = { model, ...SIZES[model], epochs: 40, validation: 0, augment: false };
      const { medium: truth, measurement } = samples[0];
      const overlaps = [];
      // A cascade would not return an answer that fits worse than its start, so both targets fit better.
      for (const factor of [1, 0.4]) {
        const trained = await train(samples, { ...options, loss: towards(factor) });
        const { medium } = await reconstruct(measurement, {
          model: trained,
          trust: false,
          onWarning() {},
        });
        const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
        overlaps.push(dot(medium.eta, truth.eta) / dot(truth.eta, truth.eta));
      }
      assert.ok(overlaps[0] > 0.6 && overlaps[1] > 0.2 && overlaps[1] < 0.45, String(overlaps));
    });

  it('gives the same weights when a worker is asked', async () => {
    const options = { width: 4, epochs: 1, loss: towards(1) };
    const worker = await createWorker();
    const theirs = await worker.train(samples, options).finally(() => worker.close());
    assert.deepEqual(theirs.weights, (await train(samples, options)).weights);
  });

  it('is told what it got wrong', async () => {
    const attempt = (loss) => train(samples, { width: 4, epochs: 1, loss });
    await assert.rejects(attempt('mse'), inputError('bad-option', { option: 'loss' }));
    await assert.rejects(
      attempt(() => 1),
      inputError('bad-option', /\{ value, gradient \}/),
    );
    await assert.rejects(
      attempt(() => ({ value: 1, gradient: [0] })),
      inputError('bad-shape', /gradient.*256/),
    );
  });
});
