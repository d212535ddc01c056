import assert from 'node:assert/strict';
import { relativeError } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { backProject, dataMisfit } from '../../src/index.js';
import { evaluate } from '../../src/jobs/evaluate.js';
import { generate } from '../../src/jobs/generate.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { reconstructAll } from '../../src/jobs/reconstruct-all.js';
import { train } from '../../src/jobs/train.js';
import { serializeModel } from '../../src/network/index.js';
import { collect } from '../support/command.js';
import { inputError } from '../forward/support.js';

describe('reconstruct and evaluate', () => {
  const silent = { onWarning() {} };
  let samples, medium, measurement, model;

  before(async () => {
    samples = await collect(generate({ media: 'shepp-logan', size: 16, count: 4, ...silent }));
    ({ medium, measurement } = samples[0]);
    model = await train(samples, { epochs: 1, width: 4 });
  });

  it('reports the misfit, and warns of an answer that does not explain the data', async () => {
    const codes = [];
    const answer = await reconstruct(measurement, {
      model,
      onWarning: ({ code }) => codes.push(code),
    });
    assert.deepEqual(answer.misfit, await dataMisfit(answer.medium, measurement));
    assert.deepEqual([answer.trusted, answer.backend, codes], [false, 'wasm', ['poor-fit']]);
  });

  it("leaves the check out on request, and takes a model's bytes", async () => {
    const options = { model: serializeModel(model), trust: false, onWarning: assert.fail };
    const checked = await reconstruct(measurement, { model, ...silent });
    assert.deepEqual(await reconstruct(measurement, options), {
      medium: checked.medium,
      method: 'network',
      attempts: [{ method: 'network', chosen: true }],
      assumed: [],
      backend: 'wasm',
      frequencies: measurement.frequencies,
    });
  });

  it("refines a network's answer into one that is trusted", async () => {
    const first = await reconstruct(measurement, { model, ...silent });
    const refined = await reconstruct(measurement, {
      model,
      refine: true,
      iterations: 20,
      ...silent,
    });
    assert.deepEqual([refined.trusted, refined.method], [true, 'fwi']);
    assert.deepEqual(
      refined.attempts.slice(0, 2).map(({ method, chosen }) => [method, chosen]),
      [
        ['network', false],
        ['fwi', true],
      ],
    );
    assert.ok(relativeError(refined.medium, medium) < relativeError(first.medium, medium));
  });

  it('keeps fwi within its bounds', async () => {
    const options = { method: 'fwi', min: 0.0625, max: 0.125, iterations: 5, ...silent };
    const { eta } = (await reconstruct(measurement, options)).medium;
    assert.deepEqual([Math.min(...eta), Math.max(...eta)], [0.0625, 0.125]);
  });

  it("names fwi to a network given a rig, and takes sound speed from the rig's", async () => {
    const angles = [0, 1, 2, 3, 4, 5];
    const rig = {
      sources: { kind: 'plane', angles },
      receivers: { kind: 'far', angles },
      speed: 1500,
    };
    const data = await simulate(medium, { rig, frequencies: [1500] });
    await assert.rejects(reconstruct(data, { model }), {
      code: 'model-mismatch',
      message: /`method: "fwi"`/,
    });
    const options = { method: 'fbp', size: 16, quantity: 'sound-speed', trust: false };
    const answer = await reconstruct(data, options);
    answer.medium.eta.forEach((eta, i) => {
      assert.ok(Math.abs(answer.values[i] - 1500 / Math.sqrt(1 + eta)) < 1e-3);
    });
  });

  it('refuses options that conflict or would do nothing', async () => {
    for (const [options, ...expected] of [
      [{ model, method: 'fbp' }, 'bad-option', /model.*method|method.*model/],
      [{ method: 'fwi', refine: true }, 'bad-option', /refine/],
      [{ method: 'fbp', min: 0 }, 'bad-option', { option: 'min' }, /fwi.*refine/],
      [{ method: 'fwi', regularization: 1 }, 'bad-option', { option: 'regularization' }, /fbp/],
      [{ method: 'fbp', speed: 340 }, 'bad-option', /sound-speed/],
      [{ model, size: 32 }, 'model-mismatch', /16.*32/],
      [{ model: 'my.safetensors' }, 'bad-option', /openModel/],
    ]) {
      await assert.rejects(reconstruct(measurement, options), inputError(...expected));
    }
  });

  it("evaluates to the mean of the samples' errors, and worse under noise", async () => {
    const errors = [];
    for (const sample of samples)
      errors.push(relativeError(await backProject(sample.measurement), sample.medium));
    const clean = await evaluate(samples, { method: 'fbp' });
    assert.deepEqual(Object.keys(clean).sort(), ['errors', 'psnr', 'relativeError', 'ssim']);
    assert.deepEqual(clean.errors, errors);
    assert.equal(clean.relativeError, errors.reduce((a, b) => a + b) / 4);
    const noisy = await evaluate(samples, { method: 'fbp', noise: 2 });
    assert.ok(noisy.relativeError > clean.relativeError);
  });

  it('names the sample that cannot be used', async () => {
    const options = { method: 'fbp', trust: false };
    await assert.rejects(
      evaluate([samples[0], { measurement }], options),
      inputError('bad-shape', /Sample 1.*eta/),
    );
    const broken = { measurement: { ...measurement, data: measurement.data.with(0, NaN) } };
    await assert.rejects(
      collect(reconstructAll([samples[0], broken], options)),
      inputError('not-finite', { sample: 1 }),
    );
    await assert.rejects(evaluate([], options), inputError('bad-shape', /samples/));
  });
});
