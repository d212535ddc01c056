// Whatever a sample gives alone, it gives in a series.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { resolveRig } from '../../src/forward/rig-description.js';
import { ringRig } from '../../src/forward/rig.js';
import { describeFile, encodeDataset, readDataset } from '../../src/io/index.js';
import { incidentData } from '../../src/measurement/incident.js';
import { SERIES_SAMPLES } from '../io/series-samples.js';
import { FORMATS, ramp, ringSamples, samplesIn, warningLog } from '../io/support.js';
import { discSeries } from '../support/disc-series.js';
import { sumOf } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';
import { ANTENNAS, FLAWS, scanFile, scanOf, WATER_RIG } from '../support/series.js';

const read = (input, options) => samplesIn(input, { rig: WATER_RIG, onWarning() {}, ...options });
const quietly = (file) => samplesIn(file, { onWarning: assert.fail });
const lacking = ({ measurement: { measured = [] } }) => measured.filter((one) => !one).length;

const scans = fc.array(
  fc.record({
    eta: fc.constantFrom(0.05, 0.1, 0.2),
    speed: fc.constantFrom(1480, 1505, 1525),
    flaw: fc.constantFrom(...Object.keys(FLAWS)),
    antenna: fc.nat(ANTENNAS - 1),
  }),
  { minLength: 2, maxLength: 4 },
);

/** The field that was recorded, and the options given the empty scans' file. */
const WAYS = {
  'scattered fields': ['scattered', () => ({})],
  'total fields': ['total', () => ({ total: true })],
  'their own empty scans': ['total', (empty) => ({ empty })],
  magnitudes: ['total', (empty) => ({ empty, phaseless: true })],
};

describe('a series', () => {
  for (const [way, [field, optionsFor]] of Object.entries(WAYS)) {
    it(`gives each sample what it gets alone: in one file, in many and converted, from ${way}`, async () => {
      const property = fc.asyncProperty(
        scans,
        fc.constantFrom(...FORMATS),
        async (drawn, format) => {
          const all = drawn.map(scanOf);
          const [files, empties] = [field, 'empty'].map((key) =>
            all.map((scan, i) => scanFile(`${key}_${9 + i}.npz`, { data: [scan[key]] })),
          );
          const [file, empty] = [field, 'empty'].map((key) =>
            scanFile(`${key}.npz`, { data: all.map((scan) => scan[key]) }),
          );
          const alone = [];
          for (const [i, one] of files.entries())
            alone.push(...(await read(one, optionsFor(empties[i]))));
          const numbered = { pattern: 'empty_{sample}.npz', files: empties };
          const pattern = { pattern: `${field}_{sample}.npz`, files: files.toReversed() };
          assert.deepEqual(await read(file, optionsFor(empty)), alone);
          assert.deepEqual(await read(files, optionsFor(numbered)), alone);
          assert.deepEqual(await read(pattern, optionsFor(empty)), alone);

          const converted = await Promise.all(alone.map((one) => encodeDataset([one], { format })));
          // A stored rig states what was assumed.
          for (const { measurement } of alone) delete measurement.assumed;
          assert.deepEqual(await quietly(converted), alone);
          assert.deepEqual(await quietly(await encodeDataset(alone, { format })), alone);
        },
      );
      await fc.assert(property, { seed: 1, numRuns: 8 });
    });
  }

  it("finds each scan's own bath, pairs and drift, and says where", async () => {
    const drawn = [
      {},
      { speed: 1520 },
      { flaw: 'missing pair' },
      { flaw: 'dead antenna' },
      { flaw: 'drift' },
    ];
    const all = drawn.map(scanOf);
    const [file, empty] = ['total', 'empty'].map((key) =>
      scanFile(`${key}.npz`, { data: all.map((scan) => scan[key]) }),
    );
    const { codes: said, messages, onWarning } = warningLog();
    const samples = await quietly(await encodeDataset(await read(file, { empty, onWarning })));
    assert.deepEqual(said, ['assumed', 'missing-pairs', 'faulty-antennas', 'drift']);
    assert.deepEqual(
      messages.slice(1).map((message) => Number(/sample (\d)/.exec(message)[1])),
      [2, 3, 4],
    );
    const each = (get) => samples.map(({ measurement }) => get(measurement));
    assertClose(
      each(({ rig }) => rig.speed),
      [1480, 1520, 1480, 1480, 1480],
      1e-4,
    );
    assert.deepEqual(samples.map(lacking), [12, 12, 13, 34, 12]);
    assert.deepEqual(
      each(({ fromTotal }) => !!fromTotal),
      [false, false, false, false, true],
    );
    for (const i of [0, 1, 2, 3]) {
      const { data, measured } = samples[i].measurement;
      const truth = scanOf({ speed: drawn[i].speed }).scattered;
      assertClose(
        data,
        truth.map((value, k) => value * measured[(k >> 1) % measured.length]),
        3e-3,
      );
    }
  });

  it('keeps the settings of each file of a pattern', async () => {
    const { positions } = resolveRig(WATER_RIG).sources;
    const geometry = { source_positions: positions, receiver_positions: positions };
    const files = [1480, 1500].map((speed, i) =>
      scanFile(
        `s${i}.npz`,
        { data: [scanOf({ speed, flaw: i ? 'zeroed line' : 'none' }).scattered] },
        { ...geometry, speed: [speed] },
      ),
    );
    const samples = await read({ pattern: 's{sample}.npz', files }, { rig: undefined });
    assert.deepEqual(
      samples.map(({ measurement }) => measurement.rig.speed),
      [1480, 1500],
    );
    assert.deepEqual(samples.map(lacking), [0, 12]);
  });

  it('lacks a missing part in its own sample only', async () => {
    const rows = [0, 1, 2].flatMap((sample) =>
      ['0,0', '0,1', '1,0', '1,1'].map((pair) => `${sample},${pair},1e4,1,2`),
    );
    const text = ['sample,source,receiver,frequency,real,imag', ...rows.toSpliced(6, 1)].join('\n');
    const rig = { ...WATER_RIG, sources: { ...WATER_RIG.sources, count: 2 } };
    const samples = await read(new TextEncoder().encode(text), { rig });
    assert.deepEqual(samples.map(lacking), [0, 1, 0]);
  });

  it('on a ring may have a sample that lacks a pair, which is then on a rig', async () => {
    const rings = ringSamples(2, { frequencies: [1] });
    const { data, angles } = rings[1].measurement;
    const whole = await encodeDataset(rings, { format: 'npz' });
    const { 'data.npy': values, 'radius.npy': radius } = unzipSync(whole);
    values.fill(0, -8);
    const foreign = zipSync({ 'data.npy': values, 'radius.npy': radius });
    const samples = await read(foreign, { rig: undefined, frequencies: [1] });
    assert.deepEqual(samples[0].measurement, rings[0].measurement);
    assert.deepEqual(samples[1].measurement.data, data.fill(0, -2));
    assert.equal(samples[1].measurement.measured.indexOf(0), angles ** 2 - 1);
    assert.deepEqual(await quietly(await encodeDataset(samples)), samples);
  });

  it('with a zero diagonal and no geometry is left as it is, for a rig to come', async () => {
    const data = ramp(2 * 2 * ANTENNAS ** 2).map((value, i) =>
      ((i >> 1) % ANTENNAS ** 2) % (ANTENNAS + 1) ? value : 0,
    );
    const [{ measurement }] = await quietly(scanFile('a.npz', { data: [data] }));
    assert.deepEqual([measurement.angles, measurement.data], [ANTENNAS, data]);
  });

  it('of total fields on a ring stays on it, but for a sample with a dead receiver', async () => {
    const ring = { frequencies: [1], angles: 12, radius: 0.8 };
    const rig = ringRig(ring);
    const scattered = discSeries({ centre: [0.1, 0], radius: 0.2, eta: 0.2 }, rig, [1]);
    const empty = { ...ring, data: incidentData({ ...ring, data: scattered }) };
    const total = sumOf(scattered, empty.data);
    const dead = total.map((value, i) => ((i >> 1) % 12 === 5 ? 1e-4 : value));
    const file = await encodeDataset(
      [total, dead].map((data) => ({ measurement: { ...ring, data } })),
    );
    const samples = await read(file, { rig: undefined, empty });
    const { data, ...rest } = samples[0].measurement;
    assert.deepEqual(rest, { ...ring, prepared: { empty: true } });
    assertClose(data, scattered, 1e-4);
    assert.deepEqual(samples.map(lacking), [0, 12]);
  });

  it('may hold its reference, but not that alone', async () => {
    const { total, empty: reference } = scanOf({});
    const empty = scanFile('empty.npz', { data: [reference] });
    const { codes: said, onWarning } = warningLog();
    await read(scanFile('a.npz', { data: [reference, total] }), { empty, onWarning });
    assert.deepEqual(said, ['same-as-empty']);
    await assert.rejects(read(scanFile('b.npz', { data: [reference, reference] }), { empty }), {
      code: 'bad-option',
      details: { option: 'empty' },
    });
  });
});

describe('datasets of format 4', () => {
  for (const format of FORMATS) {
    it(`keep each sample's bath, pairs and drift in .${format}`, async () => {
      const stored = readFileSync(
        new URL(`../fixtures/datasets-4/series.${format}`, import.meta.url),
      );
      for (const file of [stored, await encodeDataset(SERIES_SAMPLES, { format })]) {
        assert.deepEqual(await quietly(file), SERIES_SAMPLES);
        assert.equal((await describeFile(file)).formatVersion, 4);
      }
    });
  }

  it('keep the drift of 256 antennas at 9 frequencies', async () => {
    const rig = resolveRig({ ...WATER_RIG, sources: { ...WATER_RIG.sources, count: 256 } });
    const [data, incident] = [0, 7].map((start) => ramp(2 * 9 * 256 ** 2, start));
    const frequencies = Array.from({ length: 9 }, (_, f) => 1e4 * (f + 1));
    const measurement = { frequencies, rig, data, incident, calibrate: 'source', fromTotal: true };
    const dataset = await readDataset(await encodeDataset([{ measurement }]));
    assert.deepEqual(dataset.read(0), { measurement });
  });
});
