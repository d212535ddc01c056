import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { relativeError } from '../../src/core/metrics.js';
import { createPredictor, loadModel } from '../../src/network/index.js';
import * as tf from '../../src/network/tf.js';
import { splitDataset } from '../../src/training/examples.js';
import { createGradientWorker, train } from '../../src/training/index.js';
import { learningRateAt } from '../../src/training/plan.js';
import { assertClose } from '../support/numerics.js';
import { fixtureSamples, smallDataset } from '../support/small-dataset.js';
import { inputError } from '../forward/support.js';

const SMALL = { width: 4, epochs: 2, batchSize: 6 };

describe('train', () => {
  let samples;
  before(async () => (samples = await smallDataset(40)));

  /** Aborts at `step`, and returns the last checkpoint. */
  async function interrupt(options, step) {
    const controller = new AbortController();
    let checkpoint;
    const run = train(samples, {
      ...options,
      signal: controller.signal,
      onProgress: (progress) => progress.step === step && controller.abort(),
      onCheckpoint: (bytes) => void (checkpoint = bytes),
    });
    await assert.rejects(run, { name: 'AbortError' });
    return checkpoint;
  }

  it('learns to reconstruct unseen media, and reports its progress', async () => {
    const reports = [];
    const onProgress = (progress) => reports.push(progress);
    const model = await train(samples, { width: 16, epochs: 12, batchSize: 4, onProgress });
    const predictor = await createPredictor(model);
    for (const { medium, measurement } of await smallDataset(3, { seed: 2 })) {
      assert.ok(relativeError(await predictor.predict(measurement), medium) < 0.85);
    }
    predictor.dispose();
    const last = reports.at(-1);
    assert.deepEqual(
      [last.done, last.total, last.secondsLeft, last.backend],
      [114, 114, 0, 'wasm'],
    );
    assert.ok(reports[0].secondsLeft > 0 && last.loss < 0.8 * reports[0].loss);
    assert.equal(model.card.validationError, last.validationError.toPrecision(4));
  });

  it("lowers the mean square loss with the paper's preset, and leaks no tensors", async () => {
    const [losses, tensors] = [[], new Set()];
    const onProgress = ({ loss }) => losses.push(loss) && tensors.add(tf.memory().numTensors);
    await train(samples.slice(0, 4), { preset: 'paper', batchSize: 4, epochs: 60, onProgress });
    assert.ok(losses.at(-1) < 0.8 * losses[0]);
    assert.equal(tensors.size, 1);
  });

  it('repeats exactly from a seed, whatever the number of workers', async () => {
    const options = { ...SMALL, noise: 0.1, seed: 5 };
    const { weights } = await train(samples, options);
    for (const length of [2, 5]) {
      const gradientWorkers = Array.from({ length }, createGradientWorker);
      assert.deepEqual((await train(samples, { ...options, gradientWorkers })).weights, weights);
    }
    assert.notDeepEqual((await train(samples, { ...options, seed: 6 })).weights, weights);
  });

  for (const options of [SMALL, { preset: 'paper', epochs: 1, batchSize: 6 }]) {
    it(`resumes to the result of an unbroken run (${options.preset ?? 'default'})`, async () => {
      const checkpoint = await interrupt(options, 3);
      const steps = [];
      const onProgress = ({ step }) => steps.push(step);
      const resumed = await train(samples, { ...options, checkpoint, onProgress });
      assert.equal(steps[0], 4);
      assert.deepEqual(resumed, await train(samples, options));
    });
  }

  it('resumes from a checkpoint of format version 1, with the batch size and rate that it had', async () => {
    const checkpoint = readFileSync('test/fixtures/checkpoint-v1.safetensors');
    const steps = [];
    const onProgress = ({ step }) => steps.push(step);
    const codes = [];
    const onWarning = ({ code }) => codes.push(code);
    await train(fixtureSamples(), { width: 4, checkpoint, onProgress, onWarning });
    assert.deepEqual(codes, ['unverified-checkpoint']);
    assert.deepEqual(steps, [3, 4, 5, 6]);
  });

  for (const model of ['uncompressed', 'compressed', 'wbbn']) {
    it(`resumes the smaller ${model} preset of format 1 to the loss that its release reached`, async () => {
      const checkpoint = readFileSync(`test/fixtures/checkpoint-${model}-paper-v1.safetensors`);
      const losses = JSON.parse(readFileSync('test/fixtures/checkpoint-losses-v1.json', 'utf8'));
      let last;
      const onProgress = (at) => (last = at);
      const options = { model, preset: 'paper', width: 1, onProgress, onWarning() {} };
      const { config } = await train(fixtureSamples(), { ...options, checkpoint });
      assert.deepEqual([config.settings.filter.layers, last.step], [9, 6]);
      assertClose([last.loss], [losses[model]], 1e-4);
      await assert.rejects(train(fixtureSamples(), { ...options, width: 2, checkpoint }), {
        code: 'model-mismatch',
      });
    });
  }

  it('keeps its schedule and its validation curve across an interruption', async () => {
    const options = { preset: 'paper', width: 1, epochs: 1, batchSize: 6 };
    const checkpoint = await interrupt({ ...options, schedule: 'linear' }, 3);
    const curveOf = async (more) => {
      let curve;
      await train(samples, { ...options, ...more, onProgress: (at) => (curve = at.curve) });
      return curve;
    };
    const resumed = await curveOf({ checkpoint });
    assert.equal(resumed[0].step, 1);
    assert.deepEqual(resumed, await curveOf({ schedule: 'linear' }));
    assert.notDeepEqual(resumed, await curveOf({}));
  });

  it('refuses a checkpoint of other settings or data, or a plain model', async () => {
    const checkpoint = await interrupt(SMALL, 1);
    await assert.rejects(
      train(samples, { ...SMALL, seed: 3, checkpoint }),
      inputError('model-mismatch', { option: 'seed' }, /0.*3/),
    );
    const others = await smallDataset(40, { seed: 9 });
    await assert.rejects(
      train(others, { ...SMALL, checkpoint }),
      inputError('model-mismatch', { option: 'scales' }),
    );
    const model = readFileSync('test/fixtures/uncompressed-v1.safetensors');
    await assert.rejects(
      train(samples, { ...SMALL, checkpoint: model }),
      inputError('corrupt-file'),
    );
  });

  it('refuses samples that differ in any value or in order, though their scales are the same', async () => {
    // More than are surveyed for the scales, which pass over sample 2.
    const many = [...samples, ...samples, ...samples];
    const options = { ...SMALL, epochs: 0.1 };
    let checkpoint;
    await train(many, { ...options, checkpointSeconds: 0, onCheckpoint: (b) => (checkpoint = b) });
    const flipped = ({ medium, measurement }) => ({
      measurement,
      medium: { ...medium, eta: medium.eta.toReversed() },
    });
    const withData = (change) => (sample) => ({
      ...sample,
      measurement: { ...sample.measurement, data: sample.measurement.data.map(change) },
    });
    for (const others of [
      many.map(flipped),
      many.map(withData((value, i) => (i % 2 ? -value : value))),
      many.with(2, flipped(many[2])),
      many.with(119, withData((value, i) => (i === 77 ? 1.001 * value : value))(many[119])),
      many.with(2, many[4]).with(4, many[2]),
    ])
      await assert.rejects(train(others, { ...options, checkpoint }), {
        code: 'model-mismatch',
        details: { option: 'data' },
      });
    await train(structuredClone(many), { ...options, checkpoint, onWarning: assert.fail });
  });

  it('resumes from a checkpoint of format version 3, and knows its samples', async () => {
    const checkpoint = readFileSync('test/fixtures/checkpoint-v3.safetensors');
    const steps = [];
    const onProgress = ({ step }) => steps.push(step);
    const options = { width: 4, validation: 0, checkpoint, onProgress };
    await train(fixtureSamples(), { ...options, onWarning: assert.fail });
    assert.deepEqual(steps, [3, 4]);
    await assert.rejects(train(fixtureSamples().toReversed(), options), { code: 'model-mismatch' });
  });

  it('stops on a diverging loss, and its last checkpoint is a usable model', async () => {
    let checkpoint;
    const onCheckpoint = (bytes) => void (checkpoint = bytes);
    const options = { ...SMALL, learningRate: 1e4, checkpointSeconds: 0, onCheckpoint };
    await assert.rejects(train(samples, options), { code: 'diverged' });
    const predictor = await createPredictor(await loadModel(checkpoint));
    assert.ok((await predictor.predict(samples[0].measurement)).eta.every(Number.isFinite));
    predictor.dispose();
  });

  it('ends when a time budget is spent', async () => {
    let last;
    await train(samples, { width: 4, minutes: 0.002, onProgress: (progress) => (last = progress) });
    assert.deepEqual([last.done, last.secondsLeft], [last.total, 0]);
  });

  it('names what is wrong with its input', async () => {
    const { medium, measurement } = samples[7];
    const changed = (sample) => samples.with(7, { medium, measurement, ...sample });
    const [larger] = await smallDataset(1, { size: 20, angles: 16 });
    const cases = [
      [[], {}, 'bad-value', /samples/],
      [changed({ medium: undefined }), {}, 'bad-value', /Sample 7.*eta/],
      [
        changed({ medium: { size: 16, eta: medium.eta.with(3, NaN) } }),
        {},
        'not-finite',
        /Sample 7.*NaN/,
      ],
      [
        changed({ measurement: { ...measurement, frequencies: [1, 3] } }),
        {},
        'model-mismatch',
        /Sample 7.*1, 3/,
      ],
      [changed(larger), {}, 'bad-shape', /Sample 7.*20/],
      [samples, { minutes: 1 }, 'bad-option', /epochs.*minutes|minutes.*epochs/],
      [samples, { rank: 3 }, 'bad-option', { option: 'rank' }],
      [samples, { width: 6 }, 'bad-option', /width.*4.*8/],
      [samples, { model: 'unet' }, 'bad-option', /uncompressed/],
      [samples, { validation: 1 }, 'bad-option', /validation.*40/],
    ];
    for (const [data, options, ...expected] of cases) {
      await assert.rejects(train(data, { ...SMALL, ...options }), inputError(...expected));
    }
  });
});

describe('training plan', () => {
  it('shows each training sample once an epoch, and never a validation sample', () => {
    const { validation, trainingCount, sampleAt } = splitDataset(50, 1, 0.2);
    const epochs = [0, 1].map((epoch) =>
      Array.from({ length: trainingCount }, (_, i) => sampleAt(epoch * trainingCount + i)),
    );
    assert.equal(validation.length, 10);
    assert.notDeepEqual(epochs[0], epochs[1]);
    for (const epoch of epochs) assert.equal(new Set([...epoch, ...validation]).size, 50);
  });

  it('decays a staircase rate only at its steps', () => {
    const settings = { learningRate: 1, schedule: { factor: 0.96, everySteps: 50 } };
    const rates = [1, 50, 51, 101].map((step) => learningRateAt(settings, step, 0));
    assert.deepEqual(rates, [1, 1, 0.96, 0.96 ** 2]);
  });
});
