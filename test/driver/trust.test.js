import assert from 'node:assert/strict';
import { simulate } from '../../src/forward/index.js';
import { assessTrust, dataMisfit } from '../../src/index.js';
import { discMedium } from '../support/disc-series.js';
import { assertClose } from '../support/numerics.js';
import { DISC, irregularRig, SIZE } from '../inverse/scenes.js';

const doubtOf = async (...given) => (await assessTrust(...given)).warnings[0];

describe('the validation of an answer', () => {
  const truth = discMedium(DISC, SIZE);
  const wrong = discMedium({ ...DISC, eta: 0.3 }, SIZE);

  it('is the relative misfit of each frequency, over measured pairs only', async () => {
    const clean = await simulate(truth, { frequencies: [3, 1], ...irregularRig(4, 5) });
    const data = clean.data.map((value, i) =>
      clean.measured[(i >> 1) % 20] ? value * (i < 40 ? 2 : 0.8) : 99,
    );
    assertClose(await dataMisfit(truth, { ...clean, data }), [0.5, 0.25], 1e-5);
  });

  it('blames a poor fit on few iterations, if FWI had few', async () => {
    const options = { method: 'fwi', iterations: 2 };
    const warning = await doubtOf(wrong, await simulate(truth), options);
    assert.deepEqual([warning.cause, warning.remedy], ['few-iterations', { iterations: 60 }]);
  });

  it('estimates the noise and does not hold it against a right answer', async () => {
    for (const level of [0.01, 0.3]) {
      const { misfit, noise, warnings } = await assessTrust(
        truth,
        await simulate(truth, { noise: level }),
      );
      assertClose(noise, misfit, 0.06);
      assert.deepEqual(warnings, []);
    }
  });

  it('warns of a wrong answer, under noise too', async () => {
    for (const options of [{}, { noise: 0.1 }, { radius: 0.75 }]) {
      const warning = await doubtOf(wrong, await simulate(truth, options));
      assert.deepEqual([warning.code, warning.cause], ['poor-fit', 'approximate-method']);
      assert.match(warning.message, /\d+% at frequency 4/);
    }
  });

  it('has one tolerance in any units, unless the measurement or the caller gives another', async () => {
    const rig = { ...irregularRig(12, 12).rig, speed: 1500, domain: { side: 1, unit: 'm' } };
    const clean = await simulate(truth, { frequencies: [3000], rig });
    const off = { ...clean, data: clean.data.map((value) => 1.2 * value) };
    const codeOf = async (...given) => (await doubtOf(truth, ...given))?.code;
    assert.equal(await codeOf(off), 'poor-fit');
    assert.equal(await codeOf({ ...off, tolerance: 0.3 }), undefined);
    assert.equal(await codeOf({ ...off, tolerance: 0.3 }, { tolerance: 0.15 }), 'poor-fit');
  });

  it('doubts a perfect fit to too few data, or by a medium that amplifies', async () => {
    const codeOf = async (medium, count) => {
      const rig = { sources: { kind: 'plane', count }, receivers: { kind: 'far', count: 32 } };
      const measurement = await simulate(medium, { rig, frequencies: [4], onWarning() {} });
      return (await doubtOf(medium, measurement))?.code;
    };
    assert.deepEqual([await codeOf(truth, 1), await codeOf(truth, 8)], ['too-few-data', undefined]);
    assert.equal(await codeOf(discMedium({ ...DISC, etaImag: -0.1 }, SIZE), 8), 'amplifying');
  });

  it("does not take the antennas' gains for noise", async () => {
    const clean = await simulate(truth, { frequencies: [2], angles: 16 });
    const data = clean.data.map((value, i) => value * (1 + 0.3 * Math.sin((i >> 5) ** 2)));
    assert.equal((await doubtOf(truth, { ...clean, data })).cause, 'antenna-gains');
  });

  it('doubts the strength of a weak object under an unknown source', async () => {
    const weak = discMedium({ ...DISC, eta: 0.005 }, SIZE);
    const warning = await doubtOf(weak, { ...(await simulate(weak)), calibrate: 'source' });
    assert.equal(warning.code, 'undecided-scale');
  });

  it('blames a lone bad frequency on its data, in hertz for a physical rig', async () => {
    const rig = { ...irregularRig(4, 5).rig, speed: 1500, domain: { side: 1, unit: 'm' } };
    const clean = await simulate(truth, { frequencies: [1500, 3000], rig });
    const data = clean.data.map((value, i) => (i < 40 ? -value : value));
    const warning = await doubtOf(truth, { ...clean, data });
    assert.deepEqual([warning.cause, warning.remedy], ['bad-frequency', { select: [3000] }]);
    assert.match(warning.message, /200% at 1.5 kHz/);
  });
});
