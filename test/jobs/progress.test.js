import assert from 'node:assert/strict';
import { withFraction } from '../../src/core/progress.js';
import * as api from '../../src/index.js';
import { smallSample } from '../support/small-ring.js';

/** Gives the reports and the result of `work`, whose fraction must rise to 1 and reach it once. */
async function followed(work) {
  const reports = [];
  const result = await work({ onProgress: (one) => reports.push(one), onWarning() {} });
  const fractions = reports.map(({ fraction }) => fraction);
  assert.ok(
    fractions.every((fraction, i) => fraction >= (fractions[i - 1] ?? 0)),
    String(fractions),
  );
  assert.equal(fractions.indexOf(1), fractions.length - 1);
  assert.equal(fractions.at(-1), 1);
  return { reports, result };
}

describe('the fraction of a reconstruction', () => {
  it('rises through the first attempt, the trials and the attempt under an assumption', async () => {
    const { measurement } = await smallSample({ absorptionRange: [0.5, 0.6] });
    const { reports, result } = await followed((task) =>
      api.reconstruct(measurement, { method: 'fwi', size: 16, ...task }),
    );
    assert.equal(result.assumed[0].cause, 'absorbing-object');
    const trials = reports.filter(({ stage }) => stage === 'trial');
    assert.ok(trials[0].fraction > 0 && trials.at(-1).fraction > trials[0].fraction);
    assert.ok(reports.at(-2).fraction > trials.at(-1).fraction);
  });

  it('reaches 1 once for one sample, for several, and for a method that is called by itself', async () => {
    const { measurement } = await smallSample();
    const options = { size: 16, iterations: 3 };
    await followed((task) => api.invertWaveform(measurement, { ...options, ...task }));
    for (const samples of [[{ measurement }], [{ measurement }, { measurement }]])
      await followed(async (task) => {
        const settings = { ...options, method: 'fwi', trust: false, ...task };
        for await (const { method } of api.reconstructAll(samples, settings))
          assert.equal(method, 'fwi');
      });
  });

  it('still rises, and stays below 1, after a thousand stages', () => {
    const fractions = [];
    const report = withFraction(({ fraction }) => fractions.push(fraction));
    for (let stage = 0; stage < 1000; stage++)
      for (const done of [1, 2]) report({ stage: 'waveform inversion', done, total: 2 });
    assert.ok(fractions.every((fraction, i) => fraction > (fractions[i - 1] ?? 0) && fraction < 1));
  });
});
