// Faults that `reconstruct` mends by itself, on data from the series.
import assert from 'node:assert/strict';
import { optionsOf } from '../../src/core/premises.js';
import { addNoise, simulate } from '../../src/forward/index.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { overfit } from '../../src/driver/causes/method.js';
import { assessTrust } from '../../src/index.js';
import { reconstructAll } from '../../src/jobs/reconstruct-all.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { polar } from '../../src/numerics/complex.js';
import { conjugated, multiplyInPlace } from '../../src/numerics/complex-vectors.js';
import { collect } from '../support/command.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { OTHER_FAULTS, REMEDIABLE, runDraw, withFaults } from '../support/faults.js';
import {
  drawGains,
  drawScene,
  incidentData,
  noisy,
  shareFound,
  sumOf,
} from '../support/laboratory.js';

const causesOf = ({ assumed }) => assumed.map(({ cause }) => cause);
const DISC = { centre: [0.004, -0.006], radius: 0.014, eta: 0.4 };
const RIG = {
  sources: { kind: 'line', count: 12, radius: 0.06 },
  receivers: 'sources',
  speed: 1500,
  domain: { side: 0.05, unit: 'm' },
};
const FREQUENCIES = [25e3, 50e3];

function measure(disc = DISC, description = RIG, frequencies = FREQUENCIES) {
  const scene = { rig: resolveRig(description), frequencies };
  return { ...scene, data: noisy(scene, discSeries(disc, scene.rig, frequencies), 0.01) };
}

const changed = (measurement, change) => ({ ...measurement, data: change(measurement.data) });

async function solve(measurement, options) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  return { ...(await reconstruct(measurement, { size: 28, ...options, onWarning })), warnings };
}

describe('an assumption', () => {
  const QUICK = ['no-phase', 'total-fields', 'antenna-gains', 'time-convention'];
  for (const kind of Object.keys(REMEDIABLE))
    it(`mends ${kind}${QUICK.includes(kind) ? '' : ' @slow'}`, async () => {
      const result = await runDraw(withFaults([kind]), `assumed ${kind}`);
      assert.deepEqual([causesOf(result), result.right, result.trusted], [[kind], true, true]);
    });

  it('mends two faults at once @slow', async () => {
    const kinds = ['absorbing-object', 'time-convention'];
    const result = await runDraw(withFaults(kinds), 'assumed pair');
    assert.deepEqual([causesOf(result).sort(), result.right, result.trusted], [kinds, true, true]);
  });

  it('draws the outline of a metal', async () => {
    const result = await runDraw(OTHER_FAULTS.metal, 'assumed metal');
    assert.deepEqual(
      [causesOf(result), result.method, result.right],
      [['metal'], 'obstacle', true],
    );
  });

  it('has options that repeat the answer without a search', async () => {
    const measurement = changed(measure(), conjugated);
    const found = await solve(measurement);
    const repeated = await solve(measurement, optionsOf(found.assumed));
    assert.deepEqual(optionsOf(found.assumed), { timeConvention: 'exp(+iwt)' });
    assert.deepEqual(repeated.medium, found.medium);
    assert.deepEqual([repeated.assumed, repeated.attempts.length], [[], 1]);
  });

  it('takes the time convention from an empty measurement', async () => {
    const scene = drawScene('assumed convention');
    const [record, direct] = [drawGains(scene, 'antennas'), incidentData(scene)];
    const scan = (data) => ({
      rig: scene.rig,
      frequencies: scene.frequencies,
      data: conjugated(record(data)),
    });
    const totals = sumOf(discSeries(scene.disc, scene.rig, scene.frequencies), direct);
    const result = await solve(scan(totals), { empty: scan(direct), size: 36 });
    assert.deepEqual([causesOf(result), result.attempts.length], [['time-convention'], 1]);
    assert.ok(Math.abs(shareFound(result.medium, scene.disc) - 1) < 0.05);
  });
});

describe('what the user states', () => {
  const air = { ...RIG, speed: 3e8 };
  const rod = (description) =>
    measure({ ...DISC, eta: 0.8, density: [1.8, 0] }, description, [4e9, 8e9]);

  for (const [refuted, measurement, options] of [
    ['timeConvention', () => changed(measure(), conjugated), { timeConvention: 'exp(-iwt)' }],
    ['polarization', () => rod({ ...air, polarization: 'TM' })],
    ['absorbing', () => measure({ ...DISC, etaImag: 0.3 }), { absorbing: false }],
    [
      'method',
      () => measure({ ...DISC, etaImag: 1e4 }, air, [8e9]),
      { method: 'fwi', iterations: 20 },
    ],
  ])
    it(`stands, and is named if the data refute it: ${refuted}`, async () => {
      const { assumed, trusted, warnings } = await solve(measurement(), {
        iterations: 20,
        ...options,
      });
      assert.deepEqual([assumed, trusted, warnings[0].refuted], [[], false, [refuted]]);
    });
});

describe('doubt', () => {
  it('names both of two explanations that fit alike', async () => {
    // To first order, a weak object under a source of another phase is one that absorbs.
    const turned = changed(measure({ ...DISC, eta: 0.02 }), (data) =>
      multiplyInPlace(data, polar(1, 0.9)),
    );
    const { trusted, assumed, warnings } = await solve(turned, { iterations: 20 });
    const [{ cause, rival }] = warnings;
    assert.deepEqual([trusted, assumed], [false, []]);
    assert.deepEqual([cause, rival].sort(), ['absorbing-object', 'unknown-source']);
  });

  it('is not hidden by noise', async () => {
    const truth = discMedium({ centre: [0, 0], radius: 0.3, eta: 0.2 }, 32);
    const clean = await simulate(truth, { frequencies: [1, 2], angles: 64 });
    const weaker = { ...truth, eta: truth.eta.map((value) => 0.86 * value) };
    for (const level of [0, 0.3]) {
      const measurement = level ? addNoise(clean, { level }) : clean;
      const codes = async (medium) =>
        (await assessTrust(medium, measurement)).warnings.map(({ code }) => code);
      assert.deepEqual([await codes(truth), await codes(weaker)], [[], ['poor-fit']]);
    }
  });

  it('follows a fit far below the noise', async () => {
    const check = (misfit) => !!overfit.check({ misfit: [misfit], noise: [0.1] });
    assert.deepEqual([0.02, 0.07].map(check), [true, false]);
  });

  it('does not follow a limited view alone', async () => {
    const line = (x) => Array.from({ length: 8 }, (_, i) => [x, 0.004 * (i - 3.5)]);
    const crosshole = {
      ...RIG,
      sources: { kind: 'line', positions: line(-0.06) },
      receivers: { kind: 'point', positions: line(0.06) },
    };
    const { trusted, warnings } = await solve(measure(DISC, crosshole));
    assert.deepEqual([trusted, warnings.map(({ cause }) => cause)], [true, ['limited-view']]);
  });
});

describe('the grid', () => {
  it("is refined if it is too coarse for the answer, unless it is the user's @slow", async () => {
    const disc = { centre: [0, 0], radius: 0.004, eta: 9 };
    const measurement = measure(disc, RIG, [15e3, 30e3, 60e3, 105e3]);
    const options = { method: 'fwi' };
    const [given, own] = [
      await solve(measurement, { ...options, size: 48 }),
      await solve(measurement, { ...options, size: undefined }),
    ];
    const { remedy } = given.warnings.find(({ code }) => code === 'under-sampled');
    assert.ok(own.medium.size >= remedy.size, `${own.medium.size}`);
    assert.deepEqual(
      [own.assumed, own.warnings.filter(({ code }) => code === 'under-sampled')],
      [[], []],
    );
  });
});

describe('a series', () => {
  it('has one set of assumptions about its instrument, found once, in shards too', async () => {
    const discs = [{ ...DISC, eta: 0.002 }, DISC, { ...DISC, eta: 0.2 }];
    const samples = discs.map((disc) => ({ measurement: changed(measure(disc), conjugated) }));
    const options = { size: 28, iterations: 20, onWarning: assert.fail };
    const answers = await collect(reconstructAll(samples, options));
    assert.deepEqual(answers.map(causesOf), Array(3).fill(['time-convention']));
    const searched = answers.map(({ attempts }) => attempts.some(({ trialOf }) => trialOf));
    assert.deepEqual(searched, [false, true, false]);
    answers.forEach(({ medium }, i) => assert.ok(Math.abs(shareFound(medium, discs[i]) - 1) < 0.1));
    const [last] = await collect(
      reconstructAll(samples, { ...options, shard: { index: 3, count: 3 } }),
    );
    assert.deepEqual(last.medium, answers[2].medium);
  });
});
