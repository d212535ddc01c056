import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { relativeError } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { readDataset } from '../../src/io/index.js';
import { evaluate } from '../../src/jobs/evaluate.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { createMedium } from '../../src/media/index.js';
import {
  createPredictor,
  describeModel,
  loadModel,
  SHIPPED_MODELS,
} from '../../src/network/index.js';
import { integralEquationFarField } from '../support/integral-equation.js';
import { referenceFile } from '../support/requirements.js';

const BOUNDS = {
  'shepp-logan': 0.008,
  smooth: 0.005,
  'triangles-10': 0.02,
  'triangles-5': 0.015,
  'triangles-3': 0.015,
  squares: 0.06,
};
const GENERAL_BOUNDS = {
  'shepp-logan': 0.035,
  smooth: 0.015,
  'triangles-10': 0.055,
  'triangles-5': 0.05,
  'triangles-3': 0.059,
  squares: 0.09,
};
// A model that had learnt our discretization's error would lose more than this share of its bound on other
// data. A sample's own error is no yardstick: it can be far below the 0.1% by which the solvers differ.
const SOLVER_MARGIN = 0.1;
/** [model, the nearest family] for each medium of the reference files. */
const REFERENCE_MEDIA = [
  ['general', 'triangles-5'],
  ['shepp-logan', 'shepp-logan'],
  ['smooth', 'smooth'],
  ['general', 'squares'],
];
// Training used seed 1.
const UNSEEN = 2024;

async function unseenSamples(family, length, solve = simulate) {
  const samples = [];
  for (let index = 0; index < length; index++) {
    const medium = createMedium(family, { seed: UNSEEN, index });
    samples.push({ medium, measurement: await solve(medium) });
  }
  return samples;
}

const errorOf = async (samples, options) => (await evaluate(samples, options)).relativeError;
const assertAtMost = (error, bound) => assert.ok(error <= bound, `${error} exceeds ${bound}`);

/** Allows two standard errors, since errors have a long tail and the samples are few. */
async function assertMeanAtMost(samples, model, bound) {
  const { errors, relativeError: mean } = await evaluate(samples, { model });
  const squares = errors.reduce((sum, error) => sum + (error - mean) ** 2, 0);
  assertAtMost(mean, bound + 2 * Math.sqrt(squares / (errors.length - 1) / errors.length));
}

describe('shipped models', () => {
  it('are under 1.2 MB each, and have cards', async () => {
    assert.deepEqual(
      SHIPPED_MODELS.toSorted(),
      [...Object.keys(BOUNDS), 'general', 'paper'].sort(),
    );
    for (const name of SHIPPED_MODELS) {
      assertAtMost(statSync(`models/${name}.safetensors`).size, 1_200_000);
      const { card } = await loadModel(name);
      for (const entry of ['command', 'data', 'error', 'limits']) assert.ok(card[entry], entry);
    }
  });

  for (const [family, bound] of Object.entries(BOUNDS)) {
    describe(family, () => {
      let samples;
      before(async () => (samples = await unseenSamples(family, 16)));

      it('meets its bound on its card and on fresh media', async () => {
        assertAtMost(parseFloat((await loadModel(family)).card.error) / 100, bound);
        await assertMeanAtMost(samples, family, bound);
      });

      it('is reconstructed by `general` within its bound', () =>
        assertMeanAtMost(samples.slice(0, 8), 'general', GENERAL_BOUNDS[family]));

      it('is better reconstructed by `general` than by back-projection at 10% noise', async () => {
        const error = (options) => errorOf(samples.slice(0, 4), { ...options, noise: 0.1 });
        assertAtMost(await error({ model: 'general' }), await error({ method: 'fbp' }));
      });

      if (!family.startsWith('triangles')) return;
      it("does as well on an integral equation's data as on our solver's", async () => {
        const independent = await unseenSamples(family, 4, integralEquationFarField);
        const ours = await errorOf(samples.slice(0, 4), { model: family });
        assertAtMost(await errorOf(independent, { model: family }), ours + SOLVER_MARGIN * bound);
      });
    });
  }

  it('stay bounded on objects of another family, and are not trusted there', async () => {
    for (const [model, family] of [
      ['shepp-logan', 'smooth'],
      ['triangles-10', 'shepp-logan'],
    ]) {
      const [{ medium, measurement }] = await unseenSamples(family, 1);
      const answer = await reconstruct(measurement, { model, onWarning() {} });
      assertAtMost(relativeError(answer.medium, medium), 1.2);
      assert.equal(answer.trusted, false);
    }
  });

  it("include the paper's model, which is within 8% on fresh phantoms", async () => {
    const model = await loadModel('paper');
    assert.equal(describeModel(model).parameters, 88186);
    assertAtMost(await errorOf(await unseenSamples('shepp-logan', 16), { model }), 0.08);
  });

  for (const file of ['far.npz', 'ring.npz']) {
    it(`hold on another solver's ${file}`, async function () {
      const dataset = await readDataset(readFileSync(referenceFile(this, `forward/${file}`)));
      for (const [index, [name, family]] of REFERENCE_MEDIA.entries()) {
        const { medium, measurement } = dataset.read(index);
        const predictor = await createPredictor(await loadModel(name));
        const theirs = relativeError(await predictor.predict(measurement), medium);
        const ours = relativeError(await predictor.predict(await simulate(medium)), medium);
        predictor.dispose();
        assertAtMost(theirs, ours + SOLVER_MARGIN * BOUNDS[family]);
        if (name in BOUNDS) assertAtMost(theirs, BOUNDS[name]);
      }
      dataset.close();
    });
  }
});
