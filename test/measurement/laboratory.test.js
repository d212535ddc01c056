// Each fault of a real measurement, on drawn rigs and discs. With its option the disc comes out right
// and trusted. Without it, the answer is right, or else a warning names the option.
import assert from 'node:assert/strict';
import { encodeDataset, readDataset } from '../../src/io/index.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { conjugated } from '../../src/numerics/complex-vectors.js';
import { discMedium } from '../support/disc-series.js';
import {
  drawGains,
  drawScene,
  incidentData,
  noisy,
  scatteredData,
  shareFound,
  sumOf,
} from '../support/laboratory.js';

/** EQUISCATTER_SEEDS=20 tries more scenes. */
const SEEDS = Number(process.env.EQUISCATTER_SEEDS ?? 2);

/** Each gives the file's data, the options that mend them, and what a warning must name without those. */
const FAULTS = {
  'an unknown source': (scene, data) => ({
    data: drawGains(scene, 'source')(data),
    options: { calibrate: 'source' },
    names: /`calibrate: "source"`/,
  }),
  'a source of the wrong strength': (scene, data) => {
    const scale = scene.random.shuffle([0.3, 0.6, 1.7])[0];
    return {
      data: data.map((value) => scale * value),
      options: { calibrate: 'source' },
      names: /`calibrate: "source"`/,
    };
  },
  'the other time convention': (_, data) => ({
    data: conjugated(data),
    options: { timeConvention: 'exp(+iwt)' },
    names: /`timeConvention` option/,
  }),
  'total fields': (scene, data) => ({
    data: drawGains(scene, 'source')(sumOf(data, incidentData(scene))),
    options: { total: true },
    names: /`total: true`/,
  }),
  'total fields with gains': (scene, data) => ({
    data: drawGains(scene, 'antennas')(sumOf(data, incidentData(scene))),
    options: { total: true, calibrate: 'antennas' },
    names: /`calibrate: "antennas"`/,
  }),
  'gains and an empty measurement': (scene, data) => {
    const [record, incident] = [drawGains(scene, 'antennas'), incidentData(scene)];
    return {
      data: record(sumOf(data, incident)),
      empty: record(incident),
      names: /`empty` option/,
    };
  },
};

const fileOf = ({ rig, frequencies }, data) =>
  encodeDataset([{ measurement: { rig: { ...rig, background: undefined }, frequencies, data } }], {
    format: 'npz',
  });

async function invert(file, options) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const { measurement } = (await readDataset(file, { ...options, onWarning })).read(0);
  return { ...(await reconstruct(measurement, { onWarning })), warnings };
}

function assertRight({ medium, trusted, warnings }, disc, tolerance = 0.1) {
  assert.deepEqual([trusted, warnings], [true, []]);
  const share = shareFound(medium, disc);
  assert.ok(Math.abs(share - 1) < tolerance, `found ${share} of the disc`);
}

function assertRightOrNamed(answer, disc, names) {
  if (answer.trusted) assertRight(answer, disc);
  else assert.match(answer.warnings.join('\n'), names);
}

describe("a laboratory's measurement", () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const level = seed % 2 ? 0.02 : 0;

    for (const [name, spoil] of Object.entries(FAULTS)) {
      it(`with ${name}, scene ${seed}`, async () => {
        const scene = drawScene(`${name} ${seed}`);
        const { data, empty, options, names } = spoil(
          scene,
          noisy(scene, scatteredData(scene, scene.disc), level),
        );
        const file = await fileOf(scene, data);
        const mended = {
          rig: scene.description,
          ...options,
          empty: empty && (await fileOf(scene, empty)),
        };
        assertRight(await invert(file, mended), scene.disc);
        assertRightOrNamed(await invert(file, {}), scene.disc, names);
      });
    }

    it(`in a lossy bath, scene ${seed}`, async () => {
      const scene = drawScene(seed, { lossy: true });
      const file = await fileOf(scene, noisy(scene, scatteredData(scene, scene.disc), level));
      assertRight(await invert(file, { rig: scene.description }), scene.disc);
      assertRightOrNamed(await invert(file, {}), scene.disc, /bath seems to be lossy/);
    });

    it(`of a small change in a known object, scene ${seed}`, async () => {
      const scene = drawScene(`change ${seed}`);
      const { disc, rig } = scene;
      const changed = { ...disc, eta: 1.04 * disc.eta };
      const [record, incident] = [drawGains(scene, 'antennas'), incidentData(scene)];
      const [empty, file] = await Promise.all(
        [disc, changed].map((one) =>
          fileOf(scene, record(sumOf(scatteredData(scene, one), incident))),
        ),
      );
      const known = discMedium(disc, 48, rig.domain);
      const answer = await invert(file, { empty, known });
      answer.medium.eta = answer.medium.eta.map((value, i) => value - known.eta[i]);
      assertRight(answer, { ...disc, eta: changed.eta - disc.eta }, 0.25);
    });
  }
});
