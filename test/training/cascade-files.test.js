import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { readDataset } from '../../src/io/index.js';
import { createPredictor, loadModel } from '../../src/network/index.js';
import { decodeCheckpoint, encodeCheckpoint } from '../../src/training/checkpoint.js';
import { train } from '../../src/training/index.js';
import { planTraining } from '../../src/training/plan.js';
import { rigSamples, ringSamples } from '../support/cascade.js';
import { assertClose } from '../support/numerics.js';

const fixture = (name) => readFileSync(`test/fixtures/cascade-2/${name}`);

describe("a cascade's files of format version 2", () => {
  const expected = JSON.parse(fixture('expected.json'));

  for (const [name, samplesOf] of Object.entries({ ring: ringSamples, rig: rigSamples })) {
    it(`${name}: a model still gives the answer and the error bar that it gave`, async () => {
      const [{ measurement }] = await samplesOf(1, 2);
      const predictor = await createPredictor(await loadModel(fixture(`${name}.safetensors`)));
      const answer = await predictor.predict(measurement);
      predictor.dispose();
      for (const array of ['eta', 'errorBar'])
        assertClose(answer[array].subarray(128, 144), expected[name][array], 2e-3, array);
    });
  }

  it('a checkpoint resumes to the loss that its release reached', async () => {
    let last;
    const options = {
      model: 'cascade',
      width: 4,
      stages: 2,
      validation: 0,
      onWarning: ({ code }) => assert.equal(code, 'unverified-checkpoint'),
      onProgress: (at) => (last = at),
    };
    const dataset = await readDataset(fixture('samples.npz'));
    await train(dataset, {
      ...options,
      checkpoint: fixture('checkpoint.safetensors'),
    });
    assert.equal(last.step, expected.checkpoint.step);
    assertClose([last.loss], [expected.checkpoint.loss], 2e-3);
  });
});

describe('a checkpoint of a run that tuned a shipped model', () => {
  it('resumes after that model has been trained further, but not from another one', async () => {
    const dataset = await readDataset(fixture('samples.npz'));
    const model = await loadModel(fixture('checkpoint.safetensors'));
    const plan = { ...(await planTraining(dataset, { from: model })), data: 'the same' };
    const position = { step: 3, seconds: 1, firstLoss: 1, loss: 1, curve: [] };
    const saved = { model, state: new Float32Array(1), position, budget: plan.budget };
    const resumedFrom = (from) =>
      decodeCheckpoint(
        encodeCheckpoint(saved, { ...plan, settings: { ...plan.settings, from } }),
        plan,
        {},
      );
    // The digest of the first `general` that could be tuned.
    assert.deepEqual((await resumedFrom('fabacefe30798a33')).position, position);
    await assert.rejects(resumedFrom('0123456789abcdef'), /from/);
  });
});

describe('a model of format version 3', () => {
  it('still gives the answer and the error bar that it gave', async () => {
    const stored = (name) => readFileSync(`test/fixtures/universal-3/${name}`);
    const [{ measurement }] = await rigSamples(1, 2, { noise: 0.1 });
    const predictor = await createPredictor(await loadModel(stored('model.safetensors')));
    const answer = await predictor.predict(measurement, { size: 16, onWarning() {} });
    predictor.dispose();
    // Its start is a waveform inversion, which may change a little between releases.
    for (const [array, expected] of Object.entries(JSON.parse(stored('expected.json'))))
      assertClose(answer[array].subarray(128, 144), expected, 4e-3, array);
  });
});
