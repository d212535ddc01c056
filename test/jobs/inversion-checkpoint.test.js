import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { relativeError } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { readDataset } from '../../src/io/index.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { inputError, strict } from '../forward/support.js';
import { DISC } from '../inverse/scenes.js';
import { discMedium } from '../support/disc-series.js';
import { assertError } from '../support/numerics.js';

const fixture = (name) => readFileSync(new URL(`../fixtures/inversion-1/${name}`, import.meta.url));

describe('the checkpoint of an inversion', () => {
  const truth = discMedium(DISC, 24);
  const options = { method: 'fwi', size: 24, iterations: 20, trust: false };
  let measurement;
  before(async () => (measurement = await simulate(truth, { frequencies: [1.5, 3], angles: 16 })));

  async function stoppedAt(iteration) {
    const controller = new AbortController();
    let checkpoint;
    const stopping = {
      signal: controller.signal,
      onProgress: ({ done }) => done === iteration && controller.abort(),
      onCheckpoint: (bytes) => (checkpoint = bytes),
    };
    await assert.rejects(reconstruct(measurement, { ...options, ...stopping }), {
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

  it('is refused when cut short', async () => {
    const checkpoint = (await stoppedAt(3)).subarray(0, 900);
    await assert.rejects(
      reconstruct(measurement, { ...options, checkpoint }),
      inputError('corrupt-file', /./),
    );
  });

  it('of format version 1 resumes', async () => {
    const stored = (await readDataset(fixture('data.npz'))).read(0).measurement;
    const counts = [];
    const resuming = {
      checkpoint: fixture('checkpoint.safetensors'),
      onProgress: ({ done }) => counts.push(done),
    };
    const { medium } = await reconstruct(stored, { ...options, ...resuming, ...strict });
    assert.equal(counts[0], 9);
    assertError(medium, truth, 0.15);
  });
});
