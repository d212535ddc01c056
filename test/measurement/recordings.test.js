// Sound data that look unusual: echoes alone, a rig on one side, and magnitudes on other scales.
import assert from 'node:assert/strict';
import { zipSync } from 'fflate';
import { createRandom } from '../../src/core/random.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { findDead, findNoisy } from '../../src/measurement/faulty-antennas.js';
import { incidentData } from '../../src/measurement/incident.js';
import { magnitudes } from '../../src/numerics/complex-vectors.js';
import { samplesIn, warningLog } from '../io/support.js';
import { discSeries } from '../support/disc-series.js';
import { sumOf } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';
import { ANTENNAS, FREQUENCIES, scanFile, scanOf, WATER_RIG } from '../support/series.js';

async function read(file, options) {
  const given = { rig: WATER_RIG, frequencies: FREQUENCIES, onWarning: assert.fail, ...options };
  return (await samplesIn(file, given))[0].measurement;
}

describe("a scan of one antenna's own echoes", () => {
  const isEcho = (i) => ((i >> 1) % ANTENNAS ** 2) % (ANTENNAS + 1) === 0;
  const echoes = scanOf({}).scattered.map((value, i) => (isEcho(i) ? value : 0));
  const mismatch = echoes.map((_, i) => (isEcho(i) ? 0.03 : 0));
  const rig = { ...WATER_RIG, receivers: { kind: 'point', radius: 0.1, degreesFromSource: [0] } };
  const column = (data) =>
    encodeNpy(
      'complex64',
      [2, ANTENNAS, 1],
      data.filter((_, i) => isEcho(i)),
    );
  const matrix = (data) => scanFile('scan.npz', { data: [data] });

  it('is the difference from its empty scan, as one column or as a diagonal', async () => {
    for (const [fileOf, options] of [
      [column, { rig }],
      [matrix, { onWarning() {} }],
    ]) {
      const { data, measured } = await read(fileOf(sumOf(echoes, mismatch)), {
        ...options,
        empty: fileOf(mismatch),
      });
      assertClose(data, echoes, 1e-5);
      assert.equal(measured.filter(Boolean).length, ANTENNAS);
    }
  });

  it('cannot be calibrated without one', async () => {
    await assert.rejects(read(column(echoes), { rig, total: true }), {
      details: { option: 'total' },
    });
  });
});

describe('a rig that lights the object from one side', () => {
  const evenly = (length, reach) =>
    Array.from({ length }, (_, i) => reach * ((2 * i) / (length - 1) - 1));

  /** Scattered and total fields, in which the object's shadow lies on the same receivers for every source. */
  function draw(seed) {
    const random = createRandom('one side', seed);
    const count = random.integer(12, 60);
    const rig = resolveRig({
      sources: {
        kind: 'plane',
        angles: evenly(12, random.uniform(0.1, 0.7)).map((t) => t + Math.PI / 2),
      },
      receivers: { kind: 'point', positions: evenly(count, 12).map((x) => [x, 7]) },
      speed: 1,
      domain: { side: 8 },
    });
    const disc = { centre: [random.uniform(-1, 1), 0], radius: random.uniform(1.5, 3), eta: 0.1 };
    const measurement = { rig, frequencies: [1], data: discSeries(disc, rig, [1]) };
    return { measurement, count, empty: incidentData(measurement) };
  }

  it('has no faulty receivers in the shadow, but those that are dead', () => {
    for (let seed = 0; seed < 12; seed++) {
      const { measurement, count, empty } = draw(seed);
      const totals = { ...measurement, data: sumOf(measurement.data, empty) };
      assert.deepEqual([findNoisy(measurement), findDead(totals, empty)], [undefined, undefined]);
      const dead = [count >> 1, (count >> 1) + 1];
      const killed = (one) => ({
        ...one,
        data: one.data.map((value, i) => (dead.includes((i >> 1) % count) ? 1e-5 : value)),
      });
      for (const { measured } of [findNoisy(killed(measurement)), findDead(killed(totals), empty)])
        assert.deepEqual(
          [...Array(count).keys()].filter((receiver) => !measured[receiver]),
          dead,
        );
    }
  });
});

describe('magnitudes', () => {
  const { total, empty } = scanOf({});
  const decibels = (offset) => (size) => 20 * Math.log10(size) + offset;

  function readAs(file, array, scale, options) {
    const [data, reference] = [total, empty].map((field) => {
      const values = Array.from(magnitudes(field), (size) => scale(size / 20));
      return {
        name: file,
        bytes: zipSync({ [`${array}.npy`]: encodeNpy('float32', [2, ANTENNAS, ANTENNAS], values) }),
      };
    });
    return read(data, { empty: reference, phaseless: true, ...options });
  }

  it('may be decibels or powers, by their names, or decibels by their sign', async () => {
    const { data } = await readAs('a.npz', 'level', (size) => size);
    for (const [file, array, scale, codes = []] of [
      ['a.npz', 'level', decibels(0), ['assumed-decibels']],
      ['a.npz', 'power', decibels(0), ['assumed-decibels']],
      ['a.npz', 'level_dB', decibels(53)],
      ['a.npz', 'rxPowerDbm', decibels(120)],
      ['a_dbm.npz', 'power', decibels(53)],
      ['a.npz', 'intensity', (size) => size ** 2],
      ['a_mW.npz', 'level', (size) => 1e3 * size ** 2],
      ['mw_power_db.npz', 'level', (size) => size],
    ]) {
      const { codes: said, onWarning } = warningLog();
      assertClose((await readAs(file, array, scale, { onWarning })).data, data, 1e-4);
      assert.deepEqual(said, codes);
    }
  });

  it('are refused if they have both signs and no unit', async () => {
    await assert.rejects(readAs('a.npz', 'level', decibels(53)), {
      code: 'bad-value',
      details: { option: 'phaseless' },
    });
  });
});
