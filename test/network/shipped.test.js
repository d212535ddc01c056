import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { relativeError } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { readDataset } from '../../src/io/index.js';
import { evaluate } from '../../src/jobs/evaluate.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { createMedium, drawMedium } from '../../src/media/index.js';
import { bandLimited, fineSize } from '../../src/media/off-grid.js';
import {
  createPredictor,
  describeModel,
  loadModel,
  SHIPPED_MODELS,
} from '../../src/network/index.js';
import { integralEquationFarField } from '../support/integral-equation.js';
import { referenceFile } from '../support/requirements.js';

// Mean errors on the seeded samples below: of the family's own cascade on the grid and off it, and of
// `general` on it, off it, and on it with 10% noise.
const MEASURED = {
  'shepp-logan': [0.00861, 0.00597, 0.0365, 0.0163, 0.043],
  smooth: [0.00326, 0.00403, 0.0113, 0.0115, 0.0315],
  'triangles-10': [0.00339, 0.0324, 0.0107, 0.0266, 0.033],
  'triangles-5': [0.0124, 0.0494, 0.0425, 0.0445, 0.0471],
  'triangles-3': [0.00668, 0.0482, 0.00622, 0.0451, 0.00889],
  squares: [0.00232, 0.0232, 0.0253, 0.0417, 0.0441],
};
/** Room for the rounding of another SIMD build. */
const SLACK = 1.3;
/** Errors vary little within these families, so `general` gets less room on the grid. */
const GENERAL_LIMITS = { 'shepp-logan': 0.039, smooth: 0.0127 };
/** The most that a card may state, in percent: on the grid, and off it. */
const CARD_LIMITS = {
  'shepp-logan': [1.2, 1],
  smooth: [0.5, 0.5],
  'triangles-10': [1, 5],
  'triangles-5': [1.5, 7],
  'triangles-3': [1, 10],
  squares: [0.3, 4],
};
/** Solvers differ by 0.1%. A model that had learnt our solver's error would lose more than that on other data. */
const SOLVER_MARGIN = 0.001;
/** [model, its bound] for each medium of the reference files. */
const REFERENCE_MODELS = [
  ['general', 0.0125],
  ['shepp-logan', 0.01],
  ['smooth', 0.005],
  ['general', 0.068],
];
const REFERENCE_MARGIN = 0.0005;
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

/** Their data come from a grid twice as fine. */
async function offGridSamples(family, length) {
  const ring = { angles: 80, frequencies: [2.5, 5, 10] };
  const samples = [];
  for (let index = 0; index < length; index++) {
    const drawing = { seed: UNSEEN, index, offGrid: true };
    const object = drawMedium(family, fineSize(80), drawing);
    const measurement = await simulate(bandLimited(object, 159), ring);
    samples.push({ medium: createMedium(family, drawing), measurement });
  }
  return samples;
}

const errorOf = async (samples, options) => (await evaluate(samples, options)).relativeError;
const assertAtMost = (error, bound) => assert.ok(error <= bound, `${error} exceeds ${bound}`);

describe('shipped models', () => {
  it('are under 1.2 MB each, and have cards', async () => {
    assert.deepEqual(
      SHIPPED_MODELS.toSorted(),
      [...Object.keys(MEASURED), 'general', 'paper', 'universal'].sort(),
    );
    for (const name of SHIPPED_MODELS) {
      assertAtMost(statSync(`models/${name}.safetensors`).size, 1_200_000);
      const { card } = await loadModel(name);
      for (const entry of ['command', 'data', 'error', 'limits']) assert.ok(card[entry], entry);
    }
  });

  for (const [family, measured] of Object.entries(MEASURED)) {
    describe(family, () => {
      const [own, ownOff, general, generalOff, generalNoisy] = measured.map(
        (error) => SLACK * error,
      );
      let samples, offGrid;
      before(async () => {
        [samples, offGrid] = [await unseenSamples(family, 16), await offGridSamples(family, 4)];
      });

      it('states small errors on its card, and a bar that holds on both kinds of object', async () => {
        const { card } = await loadModel(family);
        assertAtMost(parseFloat(card.error), CARD_LIMITS[family][0]);
        assertAtMost(parseFloat(card.errorOffGrid), CARD_LIMITS[family][1]);
        const shares = card.errorBar.match(/[\d.]+(?=%)/g).map(Number);
        assert.ok(shares.length === 2 && Math.min(...shares) >= 85, card.errorBar);
      });

      it('keeps its errors on the grid and off it', async () => {
        assertAtMost(await errorOf(samples, { model: family }), own);
        assertAtMost(await errorOf(offGrid, { model: family }), ownOff);
      });

      it('is reconstructed by `general` on the grid, off it, and with noise', async () => {
        const [few, model] = [samples.slice(0, 4), 'general'];
        assertAtMost(
          await errorOf(samples.slice(0, 8), { model }),
          GENERAL_LIMITS[family] ?? general,
        );
        assertAtMost(await errorOf(offGrid, { model }), generalOff);
        const noisy = await errorOf(few, { model, noise: 0.1 });
        assertAtMost(noisy, generalNoisy);
        assertAtMost(noisy, await errorOf(few, { method: 'fbp', noise: 0.1 }));
      });

      if (!family.startsWith('triangles')) return;
      it("does as well on an integral equation's data as on our solver's", async () => {
        const independent = await unseenSamples(family, 4, integralEquationFarField);
        const ours = await errorOf(samples.slice(0, 4), { model: family });
        assertAtMost(await errorOf(independent, { model: family }), ours + SOLVER_MARGIN);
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

  it("include the paper's model, which is within the paper's 5.124% on fresh phantoms", async () => {
    const model = await loadModel('paper');
    assert.equal(describeModel(model).parameters, 88186);
    assertAtMost(await errorOf(await unseenSamples('shepp-logan', 16), { model }), 0.05124);
  });

  for (const file of ['far.npz', 'ring.npz']) {
    it(`hold on another solver's ${file} @slow`, async function () {
      const dataset = await readDataset(readFileSync(referenceFile(this, `forward/${file}`)));
      for (const [index, [name, bound]] of REFERENCE_MODELS.entries()) {
        const { medium, measurement } = dataset.read(index);
        const predictor = await createPredictor(await loadModel(name));
        const theirs = relativeError(await predictor.predict(measurement), medium);
        const ours = relativeError(await predictor.predict(await simulate(medium)), medium);
        predictor.dispose();
        assertAtMost(theirs, ours + REFERENCE_MARGIN);
        assertAtMost(theirs, bound);
      }
      dataset.close();
    });
  }
});
