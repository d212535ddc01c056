// The compressed model and the baselines go through the same trainer and files as the default one.
import assert from 'node:assert/strict';
import { relativeError } from '../../src/core/metrics.js';
import { createPredictor, loadModel, serializeModel } from '../../src/network/index.js';
import { train } from '../../src/training/index.js';
import { smallDataset } from '../support/small-dataset.js';

describe('the other architectures', () => {
  let samples;
  before(async () => (samples = await smallDataset(2)));

  async function errorOf(model) {
    const predictor = await createPredictor(await loadModel(serializeModel(model)));
    const estimate = await predictor.predict(samples[0].measurement);
    predictor.dispose();
    return relativeError(estimate, samples[0].medium);
  }

  for (const model of ['compressed', 'wbbn', 'fno']) {
    for (const preset of [undefined, 'paper']) {
      it(`${model}, ${preset ?? 'default'}: learns, resumes, saves, loads and reconstructs`, async () => {
        const options = { model, preset, width: 4, batchSize: 2, epochs: 16, augment: false };
        const checkpoints = [];
        const onCheckpoint = (bytes) => void checkpoints.push(bytes);
        const trained = await train(samples, { ...options, onCheckpoint, checkpointSeconds: 0 });
        assert.deepEqual(
          await train(samples, { ...options, checkpoint: checkpoints.at(-3) }),
          trained,
        );

        const start = await loadModel(checkpoints[0]);
        assert.ok((await errorOf(trained)) < (await errorOf(start)));
        for (const [name, { values }] of Object.entries(trained.weights)) {
          assert.notDeepEqual(values, start.weights[name].values, `${name} has not moved`);
        }
      });
    }
  }
});
