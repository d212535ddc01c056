// Each cause is named on a case of its own, and its remedy, applied as it is given, mends that case.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { simulate } from '../../src/forward/index.js';
import { CAUSES } from '../../src/driver/causes/index.js';
import { assessTrust } from '../../src/index.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { conjugated } from '../../src/numerics/complex-vectors.js';
import { discMedium } from '../support/disc-series.js';
import { drawGains, drawScene, incidentData, scatteredData, sumOf } from '../support/laboratory.js';
import { DISC } from '../inverse/scenes.js';

const SIZE = 28;
const TRUTH = discMedium(DISC, SIZE);

const ring = (disc, frequencies = [1, 2]) =>
  simulate(discMedium({ ...DISC, ...disc }, SIZE), { frequencies, angles: 16 });

const changed = async (measuring, change) => {
  const measurement = await measuring;
  return { ...measurement, data: change(measurement.data) };
};

function totalFields(gains) {
  const scene = drawScene('remedies');
  const total = sumOf(scatteredData(scene, scene.disc), incidentData(scene));
  return { rig: scene.rig, frequencies: scene.frequencies, data: drawGains(scene, gains)(total) };
}

const sinogram = (eta) =>
  simulate(discMedium({ ...DISC, radius: 0.3, eta }, 48), {
    frequencies: [3],
    rig: {
      sources: { kind: 'plane', count: 24 },
      receivers: { kind: 'sinogram', count: 48, pitch: 0.05, distance: 0.6 },
    },
  });

const withGains = (data) => data.map((value, i) => value * (1 + 0.3 * Math.sin((i >> 5) ** 2)));

/** [code, cause, the measurement, the options of the first call] */
const CASES = [
  ['poor-fit', 'total-fields', () => totalFields('source')],
  ['poor-fit', 'total-fields', () => totalFields('antennas')],
  ['poor-fit', 'total-fields', () => changed(totalFields('source'), conjugated)],
  ['poor-fit', 'unknown-source', () => changed(ring(), (data) => data.map((value) => -value))],
  ['poor-fit', 'antenna-gains', apart, { total: true }],
  ['poor-fit', 'time-convention', () => changed(ring(), conjugated)],
  ['poor-fit', 'absorbing-object', () => ring({ etaImag: 0.3 })],
  ['poor-fit', 'few-iterations', () => ring({ eta: 1.5 }), { iterations: 1 }],
  ['poor-fit', 'born-approximation', () => sinogram(0.15), { method: 'fbp', size: 48 }],
  ['poor-fit', 'rytov-approximation', () => sinogram(0.6), { method: 'rytov', size: 48 }],
  ['poor-fit', 'approximate-method', () => ring({ eta: 0.8 }), { method: 'fbp' }],
];

/** Total fields with gains, from sources that are not the receivers, so that reciprocity shows nothing. */
function apart() {
  const scene = drawScene('apart');
  const turn = ([x, y]) => [0.9 * x - 0.2 * y, 0.2 * x + 0.9 * y].map((value) => 1.2 * value);
  const receivers = { kind: 'point', positions: scene.rig.sources.positions.map(turn) };
  scene.rig = { ...scene.rig, receivers };
  const total = sumOf(scatteredData(scene, scene.disc), incidentData(scene));
  const gains = (value, i) => value * (1 + 0.1 * Math.sin((i >> 1) % receivers.positions.length));
  return { rig: scene.rig, frequencies: scene.frequencies, data: total.map(gains) };
}

async function warningsOf(measurement, options) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  await reconstruct(measurement, { size: SIZE, asGiven: true, ...options, onWarning });
  return warnings;
}

describe('a remedy', () => {
  for (const [code, cause, measure, options] of CASES) {
    it(`mends ${code}: ${cause}`, async () => {
      const measurement = await measure();
      const [warning] = await warningsOf(measurement, options);
      assert.deepEqual([warning?.code, warning?.cause], [code, cause]);
      assert.doesNotMatch(warning.message, /--/);
      assert.deepEqual(await warningsOf(measurement, { ...options, ...warning.remedy }), []);
    });
  }

  it('leaves out a bad frequency', async () => {
    const spoilt = await changed(ring(), (data) => data.map((v, i) => (i < 512 ? -v : v)));
    const [{ cause, remedy }] = (await assessTrust(TRUTH, spoilt, { method: 'fwi' })).warnings;
    assert.deepEqual([cause, remedy], ['bad-frequency', { select: [2] }]);
    assert.deepEqual(await warningsOf(spoilt, remedy), []);
  });

  it('makes scattered fields reciprocal, though their scale stays in doubt', async () => {
    const spoilt = await changed(ring({}, [2]), withGains);
    const [{ code, cause, remedy }] = (await assessTrust(TRUTH, spoilt)).warnings;
    assert.deepEqual([code, cause], ['not-reciprocal', 'antenna-gains']);
    const left = await warningsOf(spoilt, remedy);
    assert.deepEqual(
      left.map((warning) => [warning.cause, warning.remedy]),
      [['uncertain-place', undefined]],
    );
  });

  it('gives a grid on which a sinogram can be checked', async () => {
    const [measurement, options] = [await sinogram(0.02), { method: 'rytov', size: 12 }];
    const [{ code, remedy }] = await warningsOf(measurement, options);
    assert.deepEqual([code, remedy], ['unchecked', { size: 37 }]);
    const left = await warningsOf(measurement, { ...options, ...remedy });
    assert.ok(left.every((warning) => warning.code !== 'unchecked'));
  });

  it('mends an error too', async () => {
    const unknown = totalFields('source');
    for (const options of [
      { model: 'general', stages: 1, total: true },
      {
        method: 'rytov',
        total: true,
        known: { ...discMedium({ ...DISC, eta: 0 }, SIZE), domain: unknown.rig.domain },
      },
    ]) {
      const error = await reconstruct(unknown, options).catch((thrown) => thrown);
      assert.equal(error.remedy.method, 'fwi');
      assert.deepEqual(await warningsOf(unknown, { ...options, ...error.remedy }), []);
    }
  });

  it('belongs to a cause whose id is documented', () => {
    const page = readFileSync(new URL('../../docs/inversion.md', import.meta.url), 'utf8');
    assert.deepEqual(
      CAUSES.map(({ id }) => id).filter((id) => !page.includes(`\`${id}\``)),
      [],
    );
  });
});
