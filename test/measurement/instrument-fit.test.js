// The fit of the empty measurement on drawn scanners, whose data come from the series.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { wavenumberOf } from '../../src/forward/background.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { described } from '../../src/measurement/description.js';
import { openDataset } from '../../src/node/index.js';
import { discMedium } from '../support/disc-series.js';
import { assertClose } from '../support/numerics.js';
import { referenceFile } from '../support/requirements.js';
import { drawScanner, record } from '../support/scanners.js';

const SOUND = { wall: false, misplaced: false, points: false, bath: false };

/** At the scanner's two lower frequencies. `change` is made to the stated rig. */
async function calibrated(seed, flaws, { change, ...options } = {}) {
  const drawn = drawScanner(seed, { ...SOUND, ...flaws });
  const scanner = { ...drawn, frequencies: drawn.frequencies.slice(0, 2) };
  const { frequencies, actual } = scanner;
  const { total, empty, scattered } = record(scanner, actual);
  const rig = { ...scanner.stated, ...change };
  const { measurement } = await described(
    { rig, frequencies, data: total },
    { empty: { rig, frequencies, data: empty }, ...options },
  );
  const causes = (list = []) => list.map(({ cause }) => cause);
  return {
    ...measurement,
    stated: rig,
    actual,
    scattered,
    causes: causes(measurement.assumed),
    doubted: causes(measurement.doubts),
  };
}

/** Between all antennas, and from the wall's radius, in radians. No scan shows more. */
function phasesOf(rig, frequency) {
  const { positions } = rig.sources;
  const lengths = positions.flatMap(([x, y]) =>
    positions.map(([u, v]) => Math.hypot(x - u, y - v)),
  );
  return [...lengths, 10 * (rig.wall?.radius ?? 0)].map(
    (length) => length * wavenumberOf(rig, frequency)[0],
  );
}

describe('the fit of an instrument', () => {
  for (const [seed, flaws, causes] of [
    [200, {}, []],
    [201, { misplaced: true }, ['misplaced-antennas']],
    [202, { points: true }, ['point-antennas']],
    [207, { bath: true }, ['wrong-bath']],
    [204, { wall: 'metal' }, ['wall-radius']],
    [205, { wall: 'rigid', misplaced: true }, ['wall-radius', 'misplaced-antennas']],
    [
      206,
      { wall: 'layered', misplaced: true, points: true, bath: true },
      ['wall-radius', 'misplaced-antennas', 'point-antennas', 'wrong-bath'],
    ],
  ])
    it(`finds ${causes.join(', ') || 'nothing in a sound one'}, and no more`, async () => {
      const found = await calibrated(seed, flaws);
      const { rig, actual, frequencies, assumed = [] } = found;
      assert.deepEqual(
        [found.causes, found.doubted, rig.spreading],
        [causes, [], actual.spreading],
      );
      assertClose(...[rig, actual].map((one) => phasesOf(one, frequencies[1])), 1.5e-3);
      for (const { options } of assumed) assert.deepEqual(options, { rig });
    });

  it('gives the scattered field, and changes nothing more in the rig that it found', async () => {
    const { rig, data, scattered } = await calibrated(202, { misplaced: true, points: true });
    assertClose(data, scattered, 0.03);
    assert.deepEqual(
      (await calibrated(202, { misplaced: true, points: true }, { change: rig })).causes,
      [],
    );
  });

  it('finds a loss that the rig leaves out', async () => {
    const { permittivity } = drawScanner(208, SOUND).stated.background;
    const { rig, actual, causes } = await calibrated(
      208,
      {},
      { change: { background: { permittivity } } },
    );
    assert.deepEqual(causes, ['wrong-bath']);
    assertClose([rig.background.conductivity], [actual.background.conductivity], 0.01);
  });

  it('leaves a stated spreading, and under asGiven the whole rig', async () => {
    const lines = await calibrated(202, { points: true }, { change: { spreading: 'cylindrical' } });
    assert.equal(lines.rig.spreading, 'cylindrical');
    const { rig, stated, causes, doubted } = await calibrated(
      201,
      { misplaced: true },
      { asGiven: true },
    );
    assert.deepEqual([rig, causes, doubted], [stated, [], ['misplaced-antennas']]);
  });

  for (const [seed, wall] of [
    [210, 'metal'],
    [211, 'air'],
    [212, 'layered'],
  ])
    it(`names a wall that the rig lacks: ${wall}`, async () => {
      const { rig, actual, doubted } = await calibrated(
        seed,
        { wall },
        { change: { wall: undefined } },
      );
      assert.deepEqual(doubted, ['missing-wall']);
      assertClose([rig.wall.radius], [actual.wall.radius], 0.01);
    });
});

describe('a forearm in a real scanner @slow', () => {
  for (const [name, rig, causes] of [
    ['points', 'rig', ['point-antennas']],
    ['metal', 'metal-rig', ['wall-radius']],
    ['all', 'tank-rig', ['wall-radius', 'misplaced-antennas']],
  ])
    it(`is found from the rig and the empty scan alone: ${name}`, async function () {
      const path = (file) => join(referenceFile(this, 'enclosures'), file);
      const quiet = { onWarning() {} };
      const dataset = await openDataset(path(`${name}.s16p`), {
        rig: path(`${rig}.json`),
        empty: path(`${name}-empty.s16p`),
        ...quiet,
      });
      const { medium, quantities, trusted, assumed } = await reconstruct(
        dataset.read(0).measurement,
        quiet,
      );
      dataset.close();
      assert.deepEqual([trusted, assumed.map(({ cause }) => cause)], [true, causes]);
      const cover = (centre, radius) =>
        discMedium({ centre, radius, eta: 1 }, medium.size, medium.domain).eta;
      const [arm, bone, core] = [
        cover([0, 0], 0.035),
        cover([0.013, -0.006], 0.011),
        cover([0.013, -0.006], 0.008),
      ];
      const { permittivity, conductivity } = quantities;
      assertClose(
        permittivity.map((value) => value - 22),
        arm.map((share, i) => 16 * share - 26 * bone[i]),
        0.1,
      );
      const meanOf = (values) =>
        values
          .filter((_, i) => core[i] === 1)
          .reduce((sum, value, _, { length }) => sum + value / length, 0);
      assertClose([meanOf(permittivity)], [12], 0.12);
      assert.ok(Math.abs(meanOf(conductivity) - 0.15) < 0.05);
    });
});
