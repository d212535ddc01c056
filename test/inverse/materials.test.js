// Real materials on drawn rigs. The data come from a series or a finer grid. EQUISCATTER_SEEDS draws more.
import assert from 'node:assert/strict';
import { regionOf } from '../../src/core/geometry.js';
import { createRandom } from '../../src/core/random.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { withFrequencies } from '../../src/measurement/select.js';
import { polar } from '../../src/numerics/complex.js';
import { discSeries } from '../support/disc-series.js';
import { drawGains, incidentData, noisy, shareFound, sumOf } from '../support/laboratory.js';
import { meanOver, tissueScene } from '../support/tissue.js';

const SEEDS = [...Array(Number(process.env.EQUISCATTER_SEEDS ?? 1)).keys()];
const LIGHT = 299792458;
/** It holds the waves of all but tissue and the thick disc, at half the cost of the default grid. */
const SIZE = 32;

/** A disc among antennas that send and receive. `waves` are the wavelengths across the domain. */
function discScene(random, { speed, side, waves, count = 20, ...disc }) {
  const rig = resolveRig({
    sources: {
      kind: 'line',
      count: count + random.integer(0, 4),
      radius: side * random.uniform(1.2, 2.5),
    },
    receivers: 'sources',
    speed,
    domain: { side, unit: 'm' },
  });
  const centre = polar(side * random.uniform(0, 0.12), random.uniform(0, 2 * Math.PI));
  const scene = {
    rig,
    random,
    frequencies: waves.map((across) => (across * speed) / side),
    disc: { centre, radius: side * random.uniform(0.15, 0.2), ...disc },
  };
  const data = noisy(scene, discSeries(scene.disc, rig, scene.frequencies), 0.01);
  return { ...scene, data, measurement: { rig, frequencies: scene.frequencies, data } };
}

async function invert(measurement, options) {
  const warnings = [];
  const result = await reconstruct(measurement, {
    size: SIZE,
    ...options,
    onWarning: (warning) => warnings.push(warning),
  });
  return { ...result, warnings };
}

function assertNear(found, truth, allowed) {
  assert.ok(Math.abs(found - truth) < allowed, `${found} for ${truth}`);
}

function assertDisc({ medium, warnings }, disc) {
  assert.deepEqual(warnings, []);
  assertNear(shareFound(medium, disc), 1, 0.1);
}

/** The remedy that the first warning gives, which must be for `cause`. Its trials cost less on fewer frequencies. */
async function remedyFor(cause, measurement, options) {
  const { warnings } = await invert(measurement, { iterations: 24, asGiven: true, ...options });
  assert.equal(warnings[0]?.cause, cause, warnings[0]?.message);
  return warnings[0].remedy;
}

describe('a real material', function () {
  this.timeout(240e3);
  for (const seed of SEEDS) {
    const rod = (name, more) => {
      const random = createRandom(name, seed);
      const eta = random.uniform(1, 2);
      return discScene(random, {
        speed: LIGHT,
        side: 0.1,
        waves: [0.7, 1.4, 2],
        eta,
        ...more?.(eta),
      });
    };

    it(`tissue is named, and then found in a bath, scene ${seed}`, async () => {
      const { measurement, regions } = await tissueScene(100 + seed);
      const remedy = await remedyFor('dispersion', withFrequencies(measurement, [0, 2]));
      const { medium, quantities, warnings } = await invert(measurement, { size: 40, ...remedy });
      assert.deepEqual(warnings, []);
      for (const region of regions) {
        assertNear(
          meanOver(quantities.permittivity, medium, region) / region.permittivity,
          1,
          0.12,
        );
        assertNear(meanOver(quantities.conductivity, medium, region), region.conductivity, 0.2);
      }
      assert.ok(Math.min(...quantities.permittivity) > 1 - 1e-5);
      assert.ok(Math.min(...quantities.conductivity) > -1e-5);
    });

    it(`TE waves are named, and then show a rod, scene ${seed}`, async () => {
      const { measurement, disc } = rod('TE', (eta) => ({ density: [1 + eta, 0] }));
      const remedy = await remedyFor('polarization', withFrequencies(measurement, [0, 2]));
      // The jump in permittivity needs the finer grid.
      assertDisc(await invert(measurement, { size: 48, ...remedy }), disc);
    });

    it(`magnitudes are named, and then show a rod, scene ${seed}`, async () => {
      const scene = rod('magnitudes');
      const [record, incident] = [drawGains(scene, 'antennas'), incidentData(scene)];
      const [measurement, empty] = [sumOf(scene.data, incident), incident]
        .map(record)
        .map((field) => ({
          ...scene.measurement,
          data: field.map((value, i) => (i % 2 ? 0 : Math.hypot(value, field[i + 1]))),
        }));
      const remedy = await remedyFor('no-phase', measurement, { size: 24, iterations: 1 });
      assertDisc(await invert(measurement, { empty, ...remedy }), scene.disc);
    });

    it(`a density is named, and then leaves no rim, scene ${seed}`, async () => {
      const random = createRandom('density', seed);
      const [speed, density] = [random.uniform(1540, 1570), random.uniform(1.05, 1.1)];
      const { measurement, disc } = discScene(random, {
        speed: 1500,
        side: 0.03,
        waves: [1.5, 2.5, 3.5],
        eta: (1500 / speed) ** 2 - 1,
        density: [density, 0],
      });
      const { medium, quantities, warnings } = await invert(
        measurement,
        await remedyFor('density', withFrequencies(measurement, [0, 1])),
      );
      assert.deepEqual(warnings, []);
      const speeds = quantities['sound-speed'];
      assertNear(meanOver(speeds, medium, { ...disc, radius: 0.7 * disc.radius }), speed, 8);
      assert.ok(speeds.every((value) => value > 1475 && value < speed + 25));
    });

    it(`a thick disc at one frequency is right or doubted, scene ${seed}`, async () => {
      const random = createRandom('thick', seed);
      const { measurement, disc } = discScene(random, {
        speed: LIGHT,
        side: 0.45,
        waves: [random.uniform(3.4, 4)],
        count: 28,
        radius: 0.45 * random.uniform(0.3, 0.34),
        eta: random.uniform(1.6, 2.2),
      });
      const answer = await invert(measurement, { size: 40 });
      if (answer.trusted) assertDisc(answer, disc);
      else assert.equal(answer.warnings[0].cause, 'skipped-cycle');
    });
  }

  it("stays at or above the vacuum's permittivity, unless the bounds allow less", async () => {
    const random = createRandom('plasma');
    const { measurement, disc } = discScene(random, {
      speed: LIGHT,
      side: 0.1,
      waves: [1.5, 3],
      eta: -0.6,
    });
    const { medium, warnings } = await invert(measurement, { iterations: 24, asGiven: true });
    assert.ok(Math.min(...medium.eta) > -1e-12);
    assert.equal(warnings[0].cause, 'below-vacuum');
    assertDisc(await invert(measurement, warnings[0].remedy), disc);
  });

  it("lies within the domain's radius, by every method", async () => {
    const { measurement } = discScene(createRandom('radius'), {
      speed: 1500,
      side: 0.1,
      waves: [2],
      eta: 0.1,
    });
    const rig = { domain: { radius: 0.04, unit: 'm' } };
    for (const method of ['fbp', 'fwi']) {
      const { medium, warnings } = await invert(measurement, { method, rig, tolerance: 0.3 });
      const region = regionOf(medium.size, medium.domain);
      assert.deepEqual([medium.domain.side, warnings], [0.08, []]);
      assert.ok(medium.eta.some((value) => value > 0.08));
      assert.ok(medium.eta.every((value, node) => region[node] || value === 0));
    }
  });
});
