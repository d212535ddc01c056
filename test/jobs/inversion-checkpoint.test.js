import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { relativeError } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { readDataset } from '../../src/io/index.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { reconstructAll } from '../../src/jobs/reconstruct-all.js';
import { decodeTensors, encodeTensors } from '../../src/network/safetensors.js';
import { conjugated } from '../../src/numerics/complex-vectors.js';
import { train } from '../../src/training/index.js';
import { inputError, strict } from '../forward/support.js';
import { DISC } from '../inverse/scenes.js';
import { collect } from '../support/command.js';
import { discMedium } from '../support/disc-series.js';
import { assertError } from '../support/numerics.js';

const fixture = (name) => readFileSync(new URL(`../fixtures/inversion-${name}`, import.meta.url));

describe('the checkpoint of an inversion', () => {
  const truth = discMedium(DISC, 24);
  const options = { method: 'fwi', size: 24, iterations: 20, trust: false };
  let measurement;
  before(async () => (measurement = await simulate(truth, { frequencies: [1.5, 3], angles: 16 })));

  async function stoppedAt(iteration, settings = options) {
    const controller = new AbortController();
    let checkpoint;
    const stopping = {
      signal: controller.signal,
      onProgress: ({ stage, done }) =>
        /waveform/.test(stage) && done === iteration && controller.abort(),
      onCheckpoint: (bytes) => (checkpoint = bytes),
    };
    await assert.rejects(reconstruct(measurement, { ...settings, ...stopping }), {
      name: 'AbortError',
    });
    return checkpoint;
  }

  it('is made on an abort, and leads to as good an answer without repeating work', async () => {
    const whole = await reconstruct(measurement, options);
    const progress = [];
    const resuming = { checkpoint: await stoppedAt(9), onProgress: (one) => progress.push(one) };
    const { medium, report } = await reconstruct(measurement, {
      ...options,
      ...resuming,
      ...strict,
    });
    assert.equal(progress[0].done, 9);
    assert.ok(progress[2].secondsLeft > 0);
    assert.deepEqual(report.history.slice(0, 9), whole.report.history.slice(0, 9));
    assertError(medium, truth, 1.2 * relativeError(whole.medium, truth));
  });

  it('resumes under what had been assumed, also from a stored file of version 3', async () => {
    const conjugate = { ...measurement, data: conjugated(measurement.data) };
    const settings = { ...options, trust: true, ...strict };
    const { assumed, attempts, medium } = await reconstruct(
      (await readDataset(fixture('3/data.npz'))).read(0).measurement,
      { ...settings, checkpoint: fixture('3/checkpoint.safetensors') },
    );
    assert.deepEqual([assumed[0].options, attempts.length], [{ timeConvention: 'exp(+iwt)' }, 1]);
    assertError(
      medium,
      truth,
      1.2 * relativeError((await reconstruct(conjugate, settings)).medium, truth),
    );
  });

  it('is not used for other data or options', async () => {
    const checkpoint = await stoppedAt(3);
    const changed = { ...measurement, data: measurement.data.map((value) => 0.9 * value) };
    for (const [data, other] of [
      [changed, {}],
      [measurement, { min: 0 }],
    ]) {
      const codes = [];
      const onWarning = ({ code }) => codes.push(code);
      const { medium } = await reconstruct(data, { ...options, ...other, checkpoint, onWarning });
      assert.deepEqual(codes, ['other-checkpoint']);
      assert.deepEqual(medium, (await reconstruct(data, { ...options, ...other })).medium);
    }
  });

  /** The codes of the warnings on a checkpoint, and whether the answer is that of a run without it. */
  async function resumed(checkpoint, settings, medium) {
    const codes = [];
    const onWarning = ({ code }) => /checkpoint/.test(code) && codes.push(code);
    const run = (more) =>
      collect(reconstructAll([{ measurement, medium }], { ...settings, ...more, onWarning }));
    const [[answer], [fresh]] = [await run({ checkpoint }), await run()];
    return { codes, afresh: relativeError(answer.medium, fresh.medium) === 0 };
  }
  const AFRESH = { codes: ['other-checkpoint'], afresh: true };
  const RESUMED = { codes: [], afresh: false };
  const refining = { refine: true, iterations: 5, trust: false, onWarning() {} };

  /** As the first releases wrote it. */
  function withoutOrigin(checkpoint, changes) {
    const { metadata, tensors } = decodeTensors(checkpoint);
    const older = { version: 1, origin: undefined, ...changes };
    const inversion = { ...JSON.parse(metadata.inversion), ...older };
    return encodeTensors({ metadata: { inversion: JSON.stringify(inversion) }, tensors }, 'F32');
  }

  it('is not used after another first answer', async () => {
    const samples = [{ measurement, medium: truth }];
    const model = await train(samples, { width: 4, epochs: 1 });
    const checkpoint = await stoppedAt(2, { ...refining, model });
    const renamed = { ...structuredClone(model), card: {} };
    assert.deepEqual(await resumed(checkpoint, { ...refining, model: renamed }), RESUMED);
    const other = await train(samples, { width: 4, epochs: 1, seed: 1 });
    const fbp = { ...refining, method: 'fbp' };
    assert.deepEqual(await resumed(checkpoint, { ...refining, model: other }), AFRESH);
    assert.deepEqual(await resumed(checkpoint, fbp, truth), AFRESH);
    const ofFbp = await stoppedAt(2, fbp);
    assert.deepEqual(await resumed(ofFbp, { ...fbp, regularization: 3 }), AFRESH);
  });

  it("is not used on another grid, even if only the sample's medium sets that", async () => {
    const settings = { method: 'fwi', iterations: 5, trust: false, onWarning() {} };
    const checkpoint = await stoppedAt(2, settings);
    for (const bytes of [checkpoint, withoutOrigin(checkpoint)])
      assert.deepEqual(await resumed(bytes, settings, discMedium(DISC, 21)), AFRESH);
  });

  it('of unknown origin is checked by the start that it kept, or else resumes with a warning', async () => {
    const fbp = { ...refining, method: 'fbp', size: 24 };
    const checkpoint = await stoppedAt(2, fbp);
    assert.deepEqual(await resumed(withoutOrigin(checkpoint, { stage: 0 }), fbp), {
      codes: ['unverified-checkpoint'],
      afresh: false,
    });
    const { medium } = await reconstruct(measurement, {
      ...fbp,
      refine: false,
      iterations: undefined,
    });
    const file = decodeTensors(checkpoint);
    file.tensors.start.values.set(medium.eta);
    const polishing = withoutOrigin(encodeTensors(file, 'F32'), { stage: 'polish' });
    assert.deepEqual((await resumed(polishing, fbp)).codes, []);
    assert.deepEqual(await resumed(polishing, { ...fbp, regularization: 3 }), AFRESH);
  });

  it('is refused when cut short', async () => {
    const checkpoint = (await stoppedAt(3)).subarray(0, 900);
    await assert.rejects(
      reconstruct(measurement, { ...options, checkpoint }),
      inputError('corrupt-file', /./),
    );
  });

  for (const [version, next] of [
    [1, 9],
    [2, 8],
  ])
    it(`of format version ${version} resumes`, async () => {
      const stored = (await readDataset(fixture('1/data.npz'))).read(0).measurement;
      const counts = [];
      const resuming = {
        checkpoint: fixture(`${version}/checkpoint.safetensors`),
        onProgress: ({ done }) => counts.push(done),
      };
      const { medium } = await reconstruct(stored, { ...options, ...resuming, ...strict });
      assert.equal(counts[0], next);
      assertError(medium, truth, 0.15);
    });
});
