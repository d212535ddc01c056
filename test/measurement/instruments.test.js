// The calibration of flawed instruments on drawn rigs, held against the series' scattered field.
import assert from 'node:assert/strict';
import { rigCounts } from '../../src/core/geometry.js';
import { wavenumberOf } from '../../src/forward/background.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { described } from '../../src/measurement/description.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { createCalibration } from '../../src/measurement/calibrate.js';
import { withoutNoisy } from '../../src/measurement/faulty-antennas.js';
import { reciprocityNoise } from '../../src/measurement/noise-level.js';
import { pairAngles } from '../../src/measurement/incident.js';
import { polar } from '../../src/numerics/complex.js';
import { products } from '../../src/numerics/complex-vectors.js';
import {
  drawGains,
  drawScene,
  incidentData,
  noisy,
  scatteredData,
  shareFound,
  sumOf,
} from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';

const SEEDS = [...Array(Number(process.env.EQUISCATTER_SEEDS ?? 3)).keys()];

/** Data times `factorAt(source, receiver, frequency)`, which is complex. */
function times({ rig, frequencies }, data, factorAt) {
  const { sources, receivers } = rigCounts(rig);
  const factors = frequencies.flatMap((frequency) =>
    [...Array(sources * receivers).keys()].flatMap((pair) =>
      factorAt(Math.floor(pair / receivers), pair % receivers, frequency),
    ),
  );
  return products(data, factors);
}

/** `stated` is the rig as its user believes it to be. */
async function calibrated(
  scene,
  {
    direct = incidentData(scene),
    record = drawGains(scene, 'antennas'),
    spoil = (data) => data,
    stated = scene.rig,
  } = {},
) {
  const truth = scatteredData(scene, scene.disc);
  const of = (data) => ({ rig: stated, frequencies: scene.frequencies, data });
  const { measurement: whole, warnings } = await described(
    of(spoil(record(sumOf(noisy(scene, truth, 0.005), direct)))),
    { empty: of(record(direct)) },
  );
  const measurement = withoutNoisy(whole, { onWarning: (warning) => warnings.push(warning) });
  const { measured } = measurement;
  const expected = truth.map((value, i) =>
    measured?.[(i >> 1) % measured.length] === 0 ? 0 : value,
  );
  return { measurement, expected, codes: warnings.map(({ code }) => code) };
}

function withBeams(scene) {
  const [angles, { receivers }] = [pairAngles(scene.rig), rigCounts(scene.rig)];
  const width = scene.random.uniform(0.5, 1.2);
  return times(scene, incidentData(scene), (source, receiver) => {
    const aside = angles[source * receivers + receiver] / width;
    return polar(Math.exp(-(aside ** 2) / 2), 0.1 * aside ** 2);
  });
}

const withReceivers = (scene, receivers) => ({
  ...scene,
  rig: resolveRig({ ...scene.description, receivers }),
});

describe('an empty measurement', () => {
  for (const seed of SEEDS) {
    it(`calibrates a sound instrument without a word, scene ${seed}`, async () => {
      for (const lossy of [false, true]) {
        const { measurement, expected, codes } = await calibrated(
          drawScene(`sound ${seed}`, { lossy }),
        );
        assert.deepEqual(codes, []);
        assertClose(measurement.data, expected, 0.007);
      }
    });

    it(`calibrates horns, with one receiver that moves, scene ${seed}`, async () => {
      const drawn = drawScene(`horns ${seed}`);
      const scene = withReceivers(drawn, {
        kind: 'point',
        count: 90,
        radius: 1.1 * drawn.description.sources.radius,
      });
      const gains = scene.rig.sources.positions.map(() =>
        polar(scene.random.uniform(0.5, 2), scene.random.uniform(0, 6)),
      );
      const record = (data) => times(scene, data, (source) => gains[source]);
      const { measurement, expected, codes } = await calibrated(scene, {
        direct: withBeams(scene),
        record,
      });
      assert.deepEqual(codes, []);
      assertClose(measurement.data, expected, 0.007);
    });

    it(`calibrates horns with gains of their own, and keeps the data reciprocal, scene ${seed}`, async () => {
      const scene = withReceivers(drawScene(`array ${seed}`), 'sources');
      const gains = scene.rig.sources.positions.map(() =>
        polar(scene.random.uniform(0.5, 2), scene.random.uniform(0, 6)),
      );
      const record = (data) =>
        times(
          scene,
          times(scene, data, (source) => gains[source]),
          (_, receiver) => gains[receiver],
        );
      const { measurement, expected } = await calibrated(scene, {
        direct: withBeams(scene),
        record,
      });
      // With an odd number of antennas, none stands straight ahead.
      assertClose(
        measurement.data,
        expected,
        scene.rig.sources.positions.length % 2 ? 0.06 : 0.007,
      );
      const level = Math.hypot(...expected) / Math.sqrt(expected.length / 2);
      assert.ok(Math.min(...reciprocityNoise(measurement)) < 0.007 * level);
    });

    it(`finds a bath that is known only roughly, scene ${seed}`, async () => {
      const scene = drawScene(`bath ${seed}`, { lossy: true });
      const [frequency, speed] = [scene.frequencies[0], Math.min(scene.rig.speed, 5e7)];
      Object.assign(scene, { frequencies: [(frequency * speed) / scene.rig.speed] });
      scene.rig = {
        ...scene.rig,
        speed,
        background: { attenuation: (scene.rig.background.attenuation * scene.rig.speed) / speed },
      };
      const { measurement, expected, codes } = await calibrated(scene, {
        stated: { ...scene.rig, speed: 1.04 * speed },
      });
      assert.deepEqual(
        [codes, measurement.assumed.map(({ cause }) => cause)],
        [[], ['wrong-bath']],
      );
      assertClose(
        ...[measurement.rig, scene.rig].map((rig) => wavenumberOf(rig, scene.frequencies[0])),
        1e-3,
      );
      assertClose(measurement.data, expected, 0.01);
    });

    it(`takes out a drift, scene ${seed}`, async () => {
      const scene = drawScene(`drift ${seed}`);
      const delay = scene.random.uniform(0.2, 0.6) / scene.frequencies.at(-1);
      const spoil = (data) =>
        times(scene, data, (_, __, frequency) => polar(0.95, delay * frequency));
      const { measurement, codes } = await calibrated(scene, { spoil });
      assert.deepEqual(codes, ['drift']);
      const { medium, misfit } = await reconstruct(measurement, {
        method: 'fwi',
        size: 32,
        onWarning: assert.fail,
      });
      assertClose([shareFound(medium, scene.disc)], [1], 0.05);
      assert.ok(Math.max(...misfit) < 0.02, String(misfit));
    });

    for (const [fault, kept, noise] of [
      ['dead', 0, 0.01],
      ['noisy', 1, 1],
    ]) {
      it(`names and leaves out a ${fault} antenna, scene ${seed}`, async () => {
        const scene = withReceivers(drawScene(`${fault} ${seed}`), 'sources');
        const { sources } = rigCounts(scene.rig);
        const antenna = scene.random.integer(0, sources - 1);
        const isFaulty = (i) =>
          [Math.floor((i >> 1) / sources) % sources, (i >> 1) % sources].includes(antenna);
        const scattered = scatteredData(scene, scene.disc);
        const level = (noise * Math.hypot(...scattered)) / Math.sqrt(scattered.length);
        const spoil = (data) =>
          data.map((value, i) =>
            isFaulty(i) ? kept * value + level * scene.random.normal() : value,
          );
        const { measurement, expected, codes } = await calibrated(scene, {
          record: (data) => data,
          spoil,
        });
        assert.deepEqual(codes, ['faulty-antennas']);
        assert.deepEqual(
          measurement.measured,
          measurement.measured.map((_, pair) => !isFaulty(2 * pair) && pair % (sources + 1) > 0),
        );
        assertClose(measurement.data, expected, 0.007);
      });
    }
  }

  it('serves a series, in which an antenna dies', async () => {
    const scene = withReceivers(drawScene('series'), 'sources');
    const { sources } = rigCounts(scene.rig);
    const of = (data) => ({ rig: scene.rig, frequencies: scene.frequencies, data });
    const total = sumOf(scatteredData(scene, scene.disc), incidentData(scene));
    const codes = [];
    const options = {
      empty: of(incidentData(scene)),
      onWarning: ({ code }) => codes.push(code),
    };
    const calibrate = await createCalibration(of(total), options);
    const pairs = [total, total.map((value, i) => ((i >> 1) % sources === 3 ? 1e-6 : value))].map(
      (data) => calibrate(of(data)).measured.filter(Boolean).length,
    );
    assert.deepEqual(pairs, [sources * (sources - 1), (sources - 1) ** 2]);
    assert.deepEqual(codes, ['faulty-antennas']);
  });
});
