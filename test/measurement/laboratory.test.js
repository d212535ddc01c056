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

/** Each gives the file's data, the options that mend them, and what a warning's remedy must hold without those. */
const FAULTS = {
  'an unknown source': (scene, data) => ({
    data: drawGains(scene, 'source')(data),
    options: { calibrate: 'source' },
    remedy: { calibrate: 'source' },
  }),
  'a source of the wrong strength': (scene, data) => {
    const scale = scene.random.shuffle([0.3, 0.6, 1.7])[0];
    return {
      data: data.map((value) => scale * value),
      options: { calibrate: 'source' },
      remedy: { calibrate: 'source' },
    };
  },
  'the other time convention': (_, data) => ({
    data: conjugated(data),
    options: { timeConvention: 'exp(+iwt)' },
    remedy: { timeConvention: 'exp(+iwt)' },
  }),
  'total fields': (scene, data) => ({
    data: drawGains(scene, 'source')(sumOf(data, incidentData(scene))),
    options: { total: true },
    remedy: { total: true },
  }),
  'total fields with gains': (scene, data) => ({
    data: drawGains(scene, 'antennas')(sumOf(data, incidentData(scene))),
    options: { total: true, calibrate: 'antennas' },
    remedy: { calibrate: 'antennas' },
  }),
  'gains and an empty measurement': (scene, data) => {
    const [record, incident] = [drawGains(scene, 'antennas'), incidentData(scene)];
    return {
      data: record(sumOf(data, incident)),
      empty: record(incident),
      remedy: { total: true, calibrate: 'antennas' },
    };
  },
};

const fileOf = ({ rig, frequencies }, data) =>
  encodeDataset([{ measurement: { rig: { ...rig, background: undefined }, frequencies, data } }], {
    format: 'npz',
  });

/** Fourteen nodes a wavelength, or more. */
const SIZE = 28;

async function invert(file, options, size = SIZE) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const { measurement } = (await readDataset(file, { ...options, onWarning })).read(0);
  return { ...(await reconstruct(measurement, { size, onWarning })), warnings };
}

function assertRight({ medium, trusted, warnings }, disc, tolerance = 0.1) {
  assert.deepEqual([trusted, warnings], [true, []]);
  const found = shareFound(medium, disc);
  assert.ok(Math.abs(found - 1) < tolerance, `found ${found} of the disc`);
}

/** `isNamed` is asked of each warning. */
function assertRightOrNamed(answer, disc, isNamed) {
  if (answer.trusted) assertRight(answer, disc);
  else assert.ok(answer.warnings.some(isNamed), JSON.stringify(answer.warnings));
}

/** At two frequencies, and at most two wavelengths across. */
function smallScene(seed) {
  const scene = drawScene(seed);
  const top = Math.min(scene.frequencies.at(-1), (2 * scene.rig.speed) / scene.rig.domain.side);
  return { ...scene, frequencies: [top / 2, top] };
}

describe("a laboratory's measurement", () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const level = seed % 2 ? 0.02 : 0;
    // A diagnosis takes a dozen inversions, so each fault has it in every other scene.
    const isDiagnosed = (fault) => (fault + seed) % 2 === 0;

    for (const [fault, [name, spoil]] of Object.entries(FAULTS).entries()) {
      it(`with ${name}, scene ${seed}`, async () => {
        const scene = smallScene(`${name} ${seed}`);
        const { data, empty, options, remedy } = spoil(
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
        if (!isDiagnosed(fault)) return;
        assertRightOrNamed(await invert(file, {}), scene.disc, (warning) =>
          Object.entries(remedy).every(([option, value]) => warning.remedy?.[option] === value),
        );
      });
    }

    it(`in a lossy bath, scene ${seed}`, async () => {
      const scene = drawScene(seed, { lossy: true });
      const file = await fileOf(scene, noisy(scene, scatteredData(scene, scene.disc), level));
      assertRight(await invert(file, { rig: scene.description }), scene.disc);
      if (!isDiagnosed(0)) return;
      assertRightOrNamed(await invert(file, {}), scene.disc, ({ cause }) => cause === 'lossy-bath');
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
      const known = discMedium(disc, 36, rig.domain);
      const answer = await invert(file, { empty, known }, known.size);
      answer.medium.eta = answer.medium.eta.map((value, i) => value - known.eta[i]);
      assertRight(answer, { ...disc, eta: changed.eta - disc.eta }, 0.25);
    });
  }
});
