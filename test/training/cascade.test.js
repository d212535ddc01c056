import assert from 'node:assert/strict';
import { relativeError } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { addNoise } from '../../src/forward/noise.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { evaluate } from '../../src/jobs/evaluate.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { trainedRigOf, conform } from '../../src/network/cascade/acquisition.js';
import { RigPhysics } from '../../src/network/cascade/physics.js';
import { createPredictor, loadModel, serializeModel } from '../../src/network/index.js';
import { mean } from '../../src/numerics/vectors.js';
import { transformImage } from '../../src/core/symmetry.js';
import { stageLoss } from '../../src/training/cascade/loss.js';
import { symmetriesOf } from '../../src/training/cascade/symmetry.js';
import { createGradientWorker, train } from '../../src/training/index.js';
import { inputError } from '../forward/support.js';
import { CASCADE, OPEN_RIG, rigSamples, ringSamples } from '../support/cascade.js';
import { assertClose, randomArray } from '../support/numerics.js';

const errorOf = async (samples, options) =>
  (await evaluate(samples, { ...options, onWarning() {} })).relativeError;

describe("a stage's loss", () => {
  const nodes = 9;
  for (const channels of [1, 2]) {
    it(`has the gradient of finite differences, for ${channels} channels`, () => {
      const truth = randomArray(channels * nodes, 'truth').fill(0, 0, 3);
      const target = { x: randomArray(channels * nodes, 'x'), truth, scale: 0.7, nodes };
      const output = Float64Array.from(randomArray((channels + 1) * nodes, 'output'));
      const lossAt = (values, into = new Float64Array(output.length)) =>
        stageLoss(target, values, into);
      const gradient = new Float64Array(output.length);
      lossAt(output, gradient);
      // The bar's loss must not move the answer, so the answer is held to the first term alone.
      const isBar = (i) => i % (channels + 1) === channels;
      const relative = (values) => {
        const errors = Array.from(
          truth,
          (value, i) =>
            target.x[i] +
            0.7 * values[(i % nodes) * (channels + 1) + Math.floor(i / nodes)] -
            value,
        );
        return Math.log1p(Math.hypot(...errors) / Math.hypot(...truth) / 0.005);
      };
      const differences = output.map((value, i) => {
        const [up, down] = [1e-5, -1e-5].map((by) =>
          (isBar(i) ? lossAt : relative)(output.with(i, value + by)),
        );
        return (up - down) / 2e-5;
      });
      assertClose(gradient, differences, 1e-4);
    });
  }
});

describe("a rig's symmetries", () => {
  const circle = (count) =>
    resolveRig({ sources: { kind: 'line', count, radius: 2 }, receivers: 'sources' });

  it('are those that map its antennas and its missing pairs onto themselves', () => {
    const open = resolveRig(OPEN_RIG);
    const counts = [
      [circle(8)],
      [circle(6)],
      [circle(5)],
      [circle(8), [0]],
      [open],
      [open, [14]],
    ].map((rig) => symmetriesOf(...rig).length);
    assert.deepEqual(counts, [8, 4, 2, 2, 2, 1]);
  });

  it("turn the solver's feedback with the object", async () => {
    const rig = circle(8);
    const [{ medium }] = await ringSamples(1);
    const config = { size: 16, frequencies: [2], settings: { rig, groups: [[0]] } };
    const physics = await RigPhysics.create(config);
    async function feedback(eta) {
      await physics.observe(
        conform(trainedRigOf(config), await simulate({ size: 16, eta }, { rig, frequencies: [2] })),
      );
      return (await physics.feedback(eta.map((value) => value / 2))).gradients;
    }
    const upright = await feedback(medium.eta);
    for (const symmetry of symmetriesOf(rig))
      assertClose(
        await feedback(transformImage(medium.eta, 16, symmetry)),
        transformImage(upright, 16, symmetry),
        1e-3,
      );
    physics.dispose();
  });
});

describe('a cascade', () => {
  describe('for a ring', () => {
    let model, unseen;
    before(async () => {
      model = await train(await ringSamples(300), { ...CASCADE, epochs: 10 });
      unseen = await ringSamples(24, 2);
    });

    it("gains on its first network's answer with each stage, also with noise", async () => {
      for (const noise of [0, 0.1]) {
        const errors = [];
        for (const stages of [0, 1, 3])
          errors.push(await errorOf(unseen, { model, stages, noise }));
        assert.ok(errors[2] < errors[1] && errors[1] < 0.8 * errors[0], `errors ${errors}`);
      }
    });

    it("has error bars that cover about nine in ten of the objects' nodes", async () => {
      let [covered, total] = [0, 0];
      for (const { medium: truth, measurement } of unseen) {
        const { medium, errorBar } = await reconstruct(measurement, {
          model,
          trust: false,
          onWarning() {},
        });
        truth.eta.forEach((value, i) => {
          total += Number(value !== 0);
          covered += Number(value !== 0 && Math.abs(medium.eta[i] - value) <= errorBar[i]);
        });
      }
      assert.ok(covered / total > 0.85 && covered / total < 0.95, `coverage ${covered / total}`);
    });

    it('falls back on the answer that fitted best when its stages run away', async () => {
      const last = Object.keys(model.weights).findLast((name) => name.endsWith('/kernel'));
      const { shape, values } = model.weights[last];
      const reversed = { shape, values: values.map((value) => -5 * value) };
      const broken = { ...model, weights: { ...model.weights, [last]: reversed } };
      const { measurement } = unseen[0];
      const first = await reconstruct(measurement, { model, stages: 0, trust: false });
      for (const stages of [2, 64]) {
        const answer = await reconstruct(measurement, {
          model: broken,
          stages,
          trust: false,
          onWarning() {},
        });
        assert.deepEqual(answer.medium.eta, first.medium.eta);
        assert.ok(answer.errorBar.every((bar) => bar > 0));
        assert.equal(answer.stage, 0);
      }
    });

    it('doubts data that it fits far worse than its validation samples, noise aside', async () => {
      const run = async (measurement, chosen = model) => {
        const codes = [];
        const onWarning = ({ code }) => codes.push(code);
        const answer = await reconstruct(measurement, { model: chosen, trust: false, onWarning });
        return { ...answer, codes };
      };
      const { measurement, medium } = unseen[0];
      for (const level of [0, 0.4])
        assert.deepEqual((await run(addNoise(measurement, { level }))).codes, []);

      const eta = medium.eta.map((value) => 8 * value);
      const strong = await simulate({ ...medium, eta }, { frequencies: [1, 2], onWarning() {} });
      const { validationMisfit, ...settings } = model.config.settings;
      const unaware = await run(strong, { ...model, config: { ...model.config, settings } });
      const aware = await run(strong);
      assert.ok(validationMisfit > 0);
      assert.deepEqual([aware.codes, unaware.codes], [['out-of-depth'], []]);
      assert.ok(mean(aware.errorBar) > 2 * mean(unaware.errorBar));
    });

    it('answers calls that overlap as it answers each alone', async () => {
      const predictor = await createPredictor(await loadModel(serializeModel(model)));
      const predict = ({ measurement }) => predictor.predict(measurement);
      const together = await Promise.all(unseen.slice(0, 2).map(predict));
      assert.deepEqual(together, [await predict(unseen[0]), await predict(unseen[1])]);
      predictor.dispose();
    });

    it('sees next to nothing in the data of no object', async () => {
      const { measurement } = unseen[0];
      const { medium } = await reconstruct(
        { ...measurement, data: measurement.data.map(() => 0) },
        { model, trust: false },
      );
      assert.ok(medium.eta.every((value) => Math.abs(value) < 0.02));
    });
  });

  describe('for an open rig and absorbing media', () => {
    const lossy = { absorptionRange: [0.1, 0.3] };
    let model, unseen;
    before(async () => {
      model = await train(await rigSamples(96, 1, lossy), { ...CASCADE, epochs: 25 });
      unseen = await rigSamples(8, 2, lossy);
    });

    it('beats back-projection, and recovers the absorption on the domain of the rig', async () => {
      const errors = [
        await errorOf(unseen, { model }),
        await errorOf(unseen, { method: 'fbp', absorbing: true }),
      ];
      assert.ok(errors[0] < errors[1], `errors ${errors}`);
      const { medium } = await reconstruct(unseen[0].measurement, { model, trust: false });
      const imaginary = ({ etaImag }) => ({ size: 16, eta: etaImag });
      assert.ok(relativeError(imaginary(medium), imaginary(unseen[0].medium)) < 0.6);
      assert.deepEqual(medium.domain, OPEN_RIG.domain);
    });

    it('takes data with more pairs and frequencies than it uses', async () => {
      const { medium, measurement } = unseen[0];
      const fuller = await simulate(medium, {
        rig: { ...OPEN_RIG, missing: [] },
        frequencies: [30e3, 20e3, 15e3],
      });
      const [a, b] = [
        await reconstruct(fuller, { model, trust: false }),
        await reconstruct(measurement, { model, trust: false }),
      ];
      assertClose(a.medium.eta, b.medium.eta, 1e-3);
    });

    it('refuses another rig by naming the difference', async () => {
      const { sources, receivers } = OPEN_RIG;
      for (const [change, message, frequencies = [15e3, 30e3]] of [
        [
          { sources: { ...sources, positions: sources.positions.with(2, [-0.1, 0.18]) } },
          /source 2.*\[-0.1,0.17\].*\[-0.1,0.18\]/,
        ],
        [{ sources: { kind: 'plane', count: 4 } }, /line.*plane/],
        [{ receivers: { ...receivers, count: 13 } }, /receivers.*12.*13/],
        [{ missing: [[3, 5]] }, /source 3.*receiver 5/],
        [{ speed: 1480 }, /speed.*1500.*1480/],
        [{ background: { attenuation: 0.5 } }, /attenuation/],
        [{ domain: { side: 0.12, unit: 'm' } }, /side.*0\.1\b.*0\.12/],
        [{}, /frequencies.*\[15000,30000\]/, [15e3, 31e3]],
      ]) {
        const { size, eta } = unseen[0].medium;
        const other = await simulate(
          { size, eta },
          { rig: { ...OPEN_RIG, ...change }, frequencies, onWarning() {} },
        );
        await assert.rejects(reconstruct(other, { model }), inputError('model-mismatch', message));
      }
      await assert.rejects(
        reconstruct(unseen[0].measurement, { model, stages: 0 }),
        inputError('bad-option', /stages/),
      );
    });
  });

  describe('in training', () => {
    const options = { ...CASCADE, width: 4, stages: 1, epochs: 80, batchSize: 6 };
    let samples, unbroken;
    before(async () => {
      samples = await ringSamples(3);
      unbroken = await train(samples, options);
    });

    it('gives the same weights on any number of workers', async () => {
      const gradientWorkers = Array.from({ length: 3 }, createGradientWorker);
      assert.deepEqual(await train(samples, { ...options, gradientWorkers }), unbroken);
    });

    // Of 40 steps, 8 train the first network. A round has 3, so the last stop lies past 8 whole rounds.
    for (const stop of [3, 8, 13, 36]) {
      it(`resumes after step ${stop} to the result of an unbroken run`, async () => {
        const controller = new AbortController();
        let checkpoint;
        const stopping = {
          signal: controller.signal,
          onProgress: ({ step }) => step === stop && controller.abort(),
          onCheckpoint: (bytes) => void (checkpoint = bytes),
        };
        await assert.rejects(train(samples, { ...options, ...stopping }), { name: 'AbortError' });
        assert.deepEqual(await train(samples, { ...options, checkpoint }), unbroken);
        await assert.rejects(
          train(samples, { ...options, stages: 2, checkpoint }),
          inputError('model-mismatch', { option: 'stages' }),
        );
      });
    }

    it('names a sample from another rig', async () => {
      const mixed = [
        ...(await rigSamples(2)),
        ...(await rigSamples(1, 1, { rig: { ...OPEN_RIG, speed: 1400 } })),
      ];
      await assert.rejects(train(mixed, options), inputError('model-mismatch', /Sample 2.*speed/));
    });
  });
});
