import assert from 'node:assert/strict';
import { relativeDistance } from '../../src/core/metrics.js';
import { createRandom } from '../../src/core/random.js';
import { simulate } from '../../src/forward/index.js';
import { networkInput } from '../../src/network/input.js';
import { transformImage } from '../../src/core/symmetry.js';
import { addTrainingNoise, drawSymmetry, transformData } from '../../src/training/augment.js';
import { assertClose, randomArray } from '../support/numerics.js';
import { smallDataset } from '../support/small-dataset.js';

describe('augmentation', () => {
  for (const [angles, symmetries] of [
    [16, 8],
    [14, 4],
    [15, 2],
  ]) {
    it(`gives the data that the solver makes for the moved medium, at ${angles} angles`, async () => {
      const [{ medium, measurement }] = await smallDataset(1, { angles });
      const { frequencies } = measurement;
      const config = { size: 16, angles, frequencies, scales: { data: [1, 1] } };
      const random = createRandom('symmetries');
      const drawn = Array.from({ length: 100 }, () => drawSymmetry(random, angles));
      const distinct = new Map(drawn.map((symmetry) => [JSON.stringify(symmetry), symmetry]));
      assert.equal(distinct.size, symmetries);
      for (const symmetry of distinct.values()) {
        const eta = transformImage(medium.eta, 16, symmetry);
        const moved = await simulate({ size: 16, eta }, { frequencies, angles, onWarning() {} });
        const augmented = transformData(networkInput(config, measurement), angles, symmetry);
        assertClose(augmented, networkInput(config, moved), 1e-4);
      }
    });
  }

  it("adds noise in proportion to each frequency's own norm", () => {
    const clean = randomArray(20000).map((value, i) => (i < 10000 ? value : 100 * value));
    const noisy = clean.slice();
    addTrainingNoise(noisy, 2, 0.1, createRandom('noise'));
    for (const start of [0, 10000]) {
      const [actual, expected] = [noisy, clean].map((all) => all.subarray(start, start + 10000));
      assertClose([relativeDistance(actual, expected)], [0.1], 0.03);
    }
  });
});
