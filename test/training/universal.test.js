// The cascade for every rig, with weights that are set by hand so that what it does is known.
import assert from 'node:assert/strict';
import {
  createMedium,
  dataMisfit,
  loadModel,
  reconstruct,
  relativeError,
  serializeModel,
  simulate,
  train,
} from 'equiscatter';
import { createRandom } from '../../src/core/random.js';
import { universal } from '../../src/network/universal/index.js';
import { GATES, OUTPUTS } from '../../src/network/universal/settings.js';
import { decodeCheckpoint, encodeCheckpoint } from '../../src/training/checkpoint.js';
import { planTraining } from '../../src/training/plan.js';
import { digestDataset } from '../../src/training/survey.js';
import { NO_FLAWS } from '../../src/training/universal/flaws.js';
import { KINDS } from '../../src/training/universal/kinds.js';
import { drawScene } from '../../src/training/universal/scenes.js';
import { assertClose } from '../support/numerics.js';

const SIZE = 24;
const ringOf = (count, more) => ({
  frequencies: [1, 2],
  rig: {
    sources: { kind: 'line', count, radius: 1.5 },
    receivers: 'sources',
    domain: { side: 1 },
    ...more,
  },
});

describe('the cascade for every rig', () => {
  const medium = createMedium('discs', { size: SIZE, seed: 2, contrastRange: [0.2, 0.4] });
  let base, measurement;
  before(async () => {
    measurement = await simulate(medium, { ...ringOf(12), noise: 0.01 });
    base = await train([{ medium, measurement }], {
      model: 'universal',
      width: 4,
      stages: 2,
      epochs: 1,
    });
  });

  /** A model whose every stage adds `push` times its scale to η. */
  function pushing(push) {
    const model = structuredClone(base);
    const tensors = Object.values(model.weights);
    for (const { values } of tensors) values.fill(0);
    tensors.at(-1).values.forEach((_, i, bias) => (bias[i] = i % OUTPUTS === GATES ? push : 0));
    return model;
  }
  const run = (data, options) => reconstruct(data, { size: SIZE, onWarning() {}, ...options });

  it('corrects a short inversion, on any rig and grid, and has a bar in the chosen quantity', async () => {
    const model = await loadModel(serializeModel(pushing(0)));
    for (const [data, size] of [
      [measurement, SIZE],
      [await simulate(medium, ringOf(9)), 31],
    ]) {
      const answer = await run(data, { model, size, min: 0, quantity: 'refractive-index' });
      const start = await run(data, { method: 'fwi', size, min: 0, iterations: 10, trust: false });
      assert.deepEqual([answer.stage, answer.handedOver], [2, undefined]);
      assertClose(answer.medium.eta, start.medium.eta, 1e-6);
      const slope = answer.values.map((index, i) => answer.errorBar[i] / (2 * index));
      assertClose(answer.valuesErrorBar, slope, 0.01);
    }
  });

  it('takes up a checkpoint of drawn scenes with no warning about its samples', async () => {
    const [none, warnings] = [{ count: 0 }, []];
    const options = { model: 'universal', width: 4, onWarning: (one) => warnings.push(one) };
    const plan = { ...(await planTraining(none, options)), data: await digestDataset(none) };
    const position = { step: 3, seconds: 1, firstLoss: 1, loss: 1, curve: [] };
    const model = { ...base, config: plan.config };
    const saved = { model, state: new Float32Array(1), position, budget: plan.budget };
    const resumed = await decodeCheckpoint(encodeCheckpoint(saved, plan), plan, options);
    assert.deepEqual([resumed.position, warnings], [position, []]);
  });

  it('takes up a checkpoint of format 3, also one that tuned the model which was then shipped', async () => {
    const none = { count: 0 };
    const plan = { ...(await planTraining(none, { from: base })), data: await digestDataset(none) };
    const config = { ...plan.config, settings: universal.formerSettings(plan.config.settings) };
    const weights = universal
      .parameters(config)
      .map(({ name, shape, initialize }) => [
        name,
        { shape, values: initialize(createRandom(name)) },
      ]);
    const model = { config, weights: Object.fromEntries(weights) };
    assert.deepEqual(model.weights['stage/24/bias'].shape, [56]);
    const position = { step: 3, seconds: 1, firstLoss: 1, loss: 1, curve: [] };
    const saved = { model, state: new Float32Array(1), position, budget: plan.budget };
    const tuning = (from) =>
      encodeCheckpoint(saved, { ...plan, settings: { ...plan.settings, from } });
    const resumed = await decodeCheckpoint(tuning('63843764bf5d7da8'), plan, {});
    assert.deepEqual(resumed.model.config, config);
    await assert.rejects(decodeCheckpoint(tuning('0123456789abcdef'), plan, {}), /from/);
  });

  it('hands over to waveform inversion when it fits worse than its start, and says so', async () => {
    const answer = await run(measurement, { model: pushing(6) });
    assert.match(answer.handedOver, /\d%/);
    assert.deepEqual(
      [answer.method, answer.model, answer.errorBar.length, answer.trusted],
      ['fwi', undefined, SIZE ** 2, true],
    );
    assert.equal(
      relativeError(answer.medium, (await run(measurement, { method: 'fwi' })).medium),
      0,
    );
  });

  it('starts again from a whole inversion when the short one did not fit the data, but not when nothing fits them', async () => {
    const model = pushing(0);
    const bath = ringOf(12, {
      sources: { kind: 'line', count: 12, radius: 0.8 },
      speed: 1,
      background: { attenuation: 2e5 },
    });
    const strong = createMedium('discs', { size: SIZE, seed: 2, contrastRange: [1.4, 1.5] });
    const slow = await simulate(strong, bath);
    const answer = await run(slow, { model, trust: false });
    assert.deepEqual(
      answer.attempts.map(({ method, chosen }) => [method, chosen]),
      [
        ['network', false],
        ['fwi', false],
        ['network', true],
      ],
    );
    assert.ok(answer.attempts[2].misfit < answer.attempts[0].misfit / 2);
    const noisy = await simulate(medium, {
      ...ringOf(12, { receivers: { kind: 'point', count: 17, radius: 2 } }),
      noise: 0.2,
    });
    assert.equal((await run(noisy, { model, trust: false })).attempts.length, 1);
  });

  it('hands over a grid that it has not learnt', async () => {
    const data = await simulate(medium, { ...ringOf(8), frequencies: [0.2] });
    const { handedOver } = await run(data, { model: pushing(0), trust: false });
    assert.match(handedOver, /nodes a wavelength/);
  });

  it('is tuned on media that have a density', async () => {
    const dense = { ...medium, density: medium.eta.map((value) => 1 + value) };
    const sample = { medium: dense, measurement: await simulate(dense, ringOf(12)) };
    const tuned = await train([sample], { from: pushing(0), epochs: 2, learningRate: 0.01 });
    const bias = Object.values(tuned.weights).at(-1).values;
    const [ofLoss, ofDensity] = bias.subarray(GATES + 1).map(Math.abs);
    assert.ok(ofLoss < 1e-12 && ofDensity > 1e-4, `${ofLoss} ${ofDensity}`);
  });

  it("saves its waveform inversion, and carries on from that or from the method's own checkpoint", async () => {
    const whole = await run(measurement, { model: pushing(0) });
    for (const first of [{ model: pushing(0) }, { method: 'fwi' }]) {
      const saved = [];
      await run(measurement, {
        ...first,
        checkpointSeconds: 0,
        onCheckpoint: (bytes) => saved.push(bytes),
      });
      const steps = [];
      const resumed = await run(measurement, {
        model: pushing(0),
        checkpoint: saved.at(-1),
        checkpointSeconds: 0,
        onCheckpoint: (bytes) => steps.push(bytes),
        onWarning: ({ message }) => assert.fail(message),
      });
      assert.deepEqual([steps.length, resumed.stage], [1, 2]);
      if (first.model) assertClose(resumed.medium.eta, whole.medium.eta, 1e-6);
    }
  });

  it('keeps within the bounds and the region', async () => {
    const data = await simulate(medium, ringOf(12, { domain: { side: 1, radius: 0.48 } }));
    const {
      medium: { eta },
      handedOver,
    } = await run(data, { model: pushing(0.02), max: 0.3 });
    assert.equal(handedOver, undefined);
    assert.deepEqual([Math.max(...eta), eta[0]], [Math.fround(0.3), 0]);
  });
});

describe('a drawn scene', () => {
  const draw = (index, given) => drawScene(createRandom('test', index), { size: 48, ...given });

  it('repeats from its seed', async () => assert.deepEqual(await draw(0), await draw(0)));

  it("has data that its object explains, up to its rig's flaws", async () => {
    for (const index of [1, 2, 3]) {
      const flawed = await draw(index, { flaws: { ...NO_FLAWS, gain: 0.5 }, finerGrid: true });
      const most = Math.min(...(await dataMisfit(flawed.medium, flawed.measurement)));
      assert.ok(most > 0.4, String(most));
    }
  });

  for (const [name, kind] of Object.entries(KINDS))
    it(`has data that its object explains, up to their noise: ${name}`, async () => {
      const given = { kind, size: 32, flaws: NO_FLAWS, finerGrid: true };
      const { medium, measurement } = await draw(1, given);
      const least = Math.max(...(await dataMisfit(medium, measurement)));
      assert.ok(least < 0.3, String(least));
    });
});
