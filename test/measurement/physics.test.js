import assert from 'node:assert/strict';
import { addNoise, simulate } from '../../src/forward/index.js';
import { checkPhysics } from '../../src/io/index.js';
import { createMedium } from '../../src/media/index.js';
import { openDataset } from '../../src/node/files/index.js';
import { drain } from '../io/support.js';
import { referenceFile } from '../support/requirements.js';

const SIZE = 32;
const frequencies = [1.5, 3];

const mapData = (measurement, map) => ({ ...measurement, data: measurement.data.map(map) });
const conjugate = (measurement) => mapData(measurement, (value, i) => (i & 1 ? -value : value));
const times = (factor) => (measurement) => mapData(measurement, (value) => factor * value);
const timesI = (measurement) =>
  mapData(measurement, (_, i, data) => (i & 1 ? data[i - 1] : -data[i + 1]));
const moveReceivers = (move) => (measurement) =>
  mapData(measurement, (_, i, data) => {
    const receiver = (i >> 1) % SIZE;
    return data[i + 2 * ((move(receiver) % SIZE) - receiver)];
  });

const check = (measurement, medium) => checkPhysics([{ measurement, medium }]);
const codesOf = ({ findings }) => findings.map(({ code }) => code);

describe('the physics check', () => {
  const cases = [];
  before(async () => {
    for (const family of ['shepp-logan', 'triangles']) {
      const medium = createMedium(family, { size: SIZE, seed: 3 });
      for (const radius of [Infinity, 0.7]) {
        const clean = await simulate(medium, { frequencies, radius, onWarning() {} });
        for (const level of [0, 0.03]) {
          const label = `${family} at radius ${radius} with noise ${level}`;
          cases.push({ label, medium, level, measurement: addNoise(clean, { level }) });
        }
      }
    }
  });

  it('passes sound data and estimates their noise', async () => {
    for (const { label, measurement, medium, level } of cases) {
      const report = await check(measurement, medium);
      assert.deepEqual([report.findings, report.notes], [[], []], label);
      for (const { noise } of report.frequencies)
        assert.ok(Math.abs(noise - level) < 0.1 * level + 1e-3, `${label}: ${noise}`);
    }
    const { measurement, medium } = cases[4];
    for (let seed = 0; seed < 10; seed++) {
      assert.deepEqual(
        (await check(addNoise(measurement, { level: 0.25, seed }), medium)).findings,
        [],
      );
    }
  });

  const faults = [
    ['conjugated data', conjugate, 'conjugated', /`timeConvention` option/],
    ['negated data', times(-1), 'negated', /by -1/],
    ['data that are too large', times(4), 'scaled', / (3\.[89]|4\b)/],
    ['data that are too small', times(1 / 6400), 'scaled', / 0\.0001[56]/],
    ['a factor of i', timesI, 'scaled', / (89|90)\b/],
    ['an offset in angle', moveReceivers((r) => r + 3), 'angle-offset', /by 33\.\d° \(3 steps\)/],
    [
      'sources named by their origin',
      moveReceivers((r) => r + SIZE / 2),
      'angle-offset',
      /comes from/,
    ],
  ];
  for (const [name, spoil, code, message] of faults) {
    it(`finds ${name}, with or without media`, async () => {
      for (const { label, measurement, medium } of cases) {
        for (const beside of [undefined, medium]) {
          const report = await check(spoil(measurement), beside);
          assert.deepEqual(codesOf(report), [code], `${label}, media: ${!!beside}`);
          assert.match(report.findings[0].message, message, label);
        }
      }
    });
  }

  it('finds clockwise receivers, and ring data taken for far-field data', async () => {
    const clockwise = moveReceivers((r) => SIZE - r);
    assert.ok(codesOf(await check(clockwise(cases[4].measurement))).includes('not-reciprocal'));
    assert.notDeepEqual(codesOf(await check({ ...cases[6].measurement, radius: Infinity })), []);
  });

  it('needs the media to find minus the conjugate, a transpose or the wrong medium', async () => {
    const { measurement, medium } = cases[5];
    const both = times(-1)(conjugate(measurement));
    assert.deepEqual(codesOf(await check(both)), []);
    assert.deepEqual(codesOf(await check(both, medium)), ['conjugated', 'negated']);
    const eta = medium.eta.map((_, i) => medium.eta[(i % SIZE) * SIZE + Math.floor(i / SIZE)]);
    const [finding] = (await check(measurement, { size: SIZE, eta })).findings;
    assert.match(finding.message, /x and y swapped\./);
    assert.equal(finding.code, 'media-turned');
    assert.deepEqual(codesOf(await check(measurement, cases[0].medium)), ['media-mismatch']);
  });

  it('does not blame negative or absorbing media on a convention', async () => {
    const { medium } = cases[4];
    const negative = { ...medium, eta: medium.eta.map((value) => -value) };
    assert.deepEqual(codesOf(await check(await simulate(negative, { frequencies }))), []);
    const absorbing = { ...medium, etaImag: medium.eta.map((value) => value / 2) };
    const measurement = await simulate(absorbing, { frequencies });
    assert.deepEqual(codesOf(await check(measurement)), ['energy-lost']);
    assert.deepEqual(codesOf(await check(measurement, absorbing)), []);
  });

  it('says what it cannot check', async () => {
    const { medium, measurement } = cases[0];
    for (const [angles, radius] of [
      [8, Infinity],
      [9, Infinity],
      [8, 0.7],
      [31, Infinity],
    ]) {
      const { findings, notes } = await check(
        await simulate(medium, { frequencies, angles, radius, onWarning() {} }),
      );
      assert.deepEqual(findings, [], `${angles} angles`);
      assert.equal(notes.length, angles < 31 ? 1 : 0);
    }
    assert.match((await check(times(0)(measurement))).notes[0], /zero/);
  });

  it("passes other solvers' data and real measurements @slow", async function () {
    for (const name of ['forward/far.npz', 'authors-layout', 'fresnel/FoamDielExtTM.exp']) {
      const report = await checkPhysics(await drain(openDataset(referenceFile(this, name))), {
        samples: 2,
      });
      assert.deepEqual(report.findings, [], name);
      assert.ok(
        report.frequencies.every(({ noise }) => noise < (name.endsWith('.exp') ? 0.1 : 0.002)),
      );
    }
  });
});
