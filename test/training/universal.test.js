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
import { relativeDistance } from '../../src/core/metrics.js';
import { createRandom } from '../../src/core/random.js';
import { chooseMaterial } from '../../src/forward/materials/index.js';
import { LocalWorker } from '../../src/inverse/misfit/worker.js';
import { FEATURE_COUNT } from '../../src/network/universal/features.js';
import { Gates } from '../../src/network/universal/gates.js';
import { AnyRigPhysics } from '../../src/network/universal/physics.js';
import { GATES, OUTPUTS } from '../../src/network/universal/settings.js';
import { proposal, viewsAt } from '../../src/network/universal/views.js';
import { dot } from '../../src/numerics/vectors.js';
import { decodeCheckpoint, encodeCheckpoint } from '../../src/training/checkpoint.js';
import { planTraining } from '../../src/training/plan.js';
import { digestDataset } from '../../src/training/survey.js';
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

  it('hands over to waveform inversion when it fits worse than its start, and says so', async () => {
    const answer = await run(measurement, { model: pushing(3) });
    assert.match(answer.handedOver, /\d%/);
    assert.deepEqual(
      [answer.method, answer.model, answer.errorBar, answer.trusted],
      ['fwi', undefined, undefined, true],
    );
    assert.equal(
      relativeError(answer.medium, (await run(measurement, { method: 'fwi' })).medium),
      0,
    );
  });

  it('hands over when its start was too short to fit the data, but not when nothing fits them', async () => {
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
        ['fwi', true],
      ],
    );
    const noisy = await simulate(medium, {
      ...ringOf(12, { receivers: { kind: 'point', count: 17, radius: 2 } }),
      noise: 0.2,
    });
    assert.equal((await run(noisy, { model, trust: false })).handedOver, undefined);
  });

  it('hands over what it has not learnt', async () => {
    const cases = [
      [await simulate(medium, ringOf(8, { polarization: 'TE' })), /TE waves/],
      [{ ...measurement, calibrate: 'source' }, /unknown scale/],
      [await simulate(medium, { ...ringOf(8), frequencies: [0.2] }), /nodes a wavelength/],
    ];
    for (const [data, reason] of cases)
      assert.match((await run(data, { model: pushing(0), trust: false })).handedOver, reason);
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

describe("a stage's ready corrections", () => {
  const random = createRandom('ready corrections');
  const noise = (length) => Float32Array.from({ length }, () => random.normal());

  it('are gated by a map whose adjoint is exact, for real and absorbing objects', () => {
    for (const length of [25, 50]) {
      const [x, change, moved] = [0, 1, 2].map(() => noise(length));
      const gates = new Gates({ size: 5, x, change, moved, steps: noise(4 * length) }, 0.7);
      const [output, ofPlain] = [noise(25 * OUTPUTS), noise(25 * 3)];
      const gradient = new Float32Array(output.length);
      gates.adjoint(ofPlain, gradient);
      assertClose([dot(gradient, output)], [dot(ofPlain, gates.apply(output))], 1e-6);
    }
  });

  it('come back upright from whichever way a stage sees the picture', async () => {
    const [x, change, moved, undecided, room, dimness, focus] = Array.from({ length: 7 }, () =>
      noise(25),
    );
    const steps = noise(100);
    const images = { x, change, moved, undecided, room: room.map(Math.abs), dimness, focus, steps };
    const input = {
      ...images,
      size: 5,
      misfit: 0.1,
      firstMisfit: 0.1,
      left: [0, 0, 0, 0],
      sampling: 9,
      redundancy: 9,
    };
    const [seen, image] = [new Set(), new Float32Array(25 * FEATURE_COUNT)];
    async function takesLastStep(image) {
      seen.add(String(image.subarray(0, 2 * FEATURE_COUNT)));
      return new Float32Array(25 * OUTPUTS).map((_, i) => Number(i % OUTPUTS === GATES - 1));
    }
    for (let stage = 0; stage < 8; stage++) {
      const { correction } = await proposal(takesLastStep, input, viewsAt(stage, 8), image);
      assertClose(
        correction,
        steps.slice(75).map((value) => -value),
        1e-6,
      );
    }
    assert.equal(seen.size, 8);
  });
});

describe("a stage's steps", () => {
  const [size, nodes] = [32, 32 * 32];
  const truth = createMedium('smooth', { size, seed: 3 });
  const bump = (x0, y0, width) =>
    new Float32Array(nodes).map(
      (_, i) => 0.02 * Math.exp(-(((i % size) - x0) ** 2 + ((i >> 5) - y0) ** 2) / width ** 2),
    );

  /** The feedback at the truth plus `error`. */
  async function feedbackOn(error, doubt, count) {
    const measurement = await simulate(truth, ringOf(count));
    const worker = new LocalWorker();
    const material = chooseMaterial(measurement, {});
    const problem = { measurement, change: measurement.data, size, material, strength: 0.2 };
    const physics = await AnyRigPhysics.create({ ...problem, extent: 'usual' }, [], worker);
    const medium = truth.eta.map((value, i) => value + error[i]);
    const { steps, left, misfit } = await physics.feedback(medium, doubt);
    const stepAt = (step) => steps.subarray(step * nodes, (step + 1) * nodes);
    const after = (await physics.fit(medium.map((value, i) => value - stepAt(0)[i]))).misfit;
    const toHalf = await physics.stepTo(misfit / 2, medium, await physics.fit(medium), doubt);
    const half = (await physics.fit(medium.map((value, i) => value - toHalf[i]))).misfit;
    worker.dispose();
    return { stepAt, left, misfit, after, half };
  }

  it('find an error that the rig resolves, and say how much misfit they leave', async () => {
    const error = bump(12, 18, 4);
    const { stepAt, left, misfit, after, half } = await feedbackOn(error, bump(0, 0, Infinity), 16);
    assertClose(stepAt(1), error, 0.08);
    assertClose([left[0]], [(after / misfit) ** 2], 0.025);
    assertClose([half], [misfit / 2], 0.03);
  });

  it('find finer detail than the rig resolves, where they are told to look', async () => {
    const error = bump(20, 11, 1.3);
    const { stepAt } = await feedbackOn(error, error.map(Math.sqrt), 8);
    assert.ok(relativeDistance(stepAt(1), error) > 0.6);
    assertClose(stepAt(3), error, 0.35);
  });
});

describe('a drawn scene', () => {
  const draw = (index, given) => drawScene(createRandom('test', index), { size: 48, ...given });

  it('repeats from its seed', async () => assert.deepEqual(await draw(0), await draw(0)));

  it("has data that its object explains, up to its noise and its rig's flaws", async () => {
    const flaws = { gain: 0, position: 0, speed: 0, pattern: 0 };
    for (const index of [1, 2, 3]) {
      const [sound, flawed] = [
        await draw(index, { flaws, finerGrid: true }),
        await draw(index, { flaws: { ...flaws, gain: 0.5 }, finerGrid: true }),
      ];
      const [least, most] = [
        Math.max(...(await dataMisfit(sound.medium, sound.measurement))),
        Math.min(...(await dataMisfit(flawed.medium, flawed.measurement))),
      ];
      assert.ok(least < 0.3 && most > 0.4, `${least} ${most}`);
    }
  });
});
