// The misfit is the whole chain, so its finite differences cover every link.
import assert from 'node:assert/strict';
import { toChannels } from '../../src/core/channels.js';
import { linearize, simulate } from '../../src/forward/index.js';
import { COMPLEX_ETA } from '../../src/forward/materials/contrast.js';
import { toDataBands } from '../../src/inverse/misfit/bands.js';
import { waveformDesign } from '../../src/inverse/misfit/design.js';
import { designWork } from '../../src/inverse/misfit/index.js';
import { LocalWorker } from '../../src/inverse/misfit/worker.js';
import { createMisfit } from '../../src/jobs/misfit.js';
import { inputError } from '../forward/support.js';
import { discMedium } from '../support/disc-series.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';
import { ACQUISITIONS, DISC, irregularRig } from './scenes.js';

const SIZE = 20;

const antennas = {
  sources: { kind: 'line', count: 7, radius: 0.9 },
  receivers: { kind: 'point', count: 9, radius: 1 },
};
const [SLOW, GIGAHERTZ] = [1500, [0.07e9, 0.14e9]];
const bath = { frequencies: GIGAHERTZ, permittivity: [20, 15], conductivity: [0.01, 0.03] };
const physical = (rig) => ({ ...antennas, domain: { side: 1, unit: 'm' }, ...rig });

const CASES = [
  ...Object.entries(ACQUISITIONS).map(([name, acquisition]) => ({ name, acquisition })),
  { name: 'an unknown source', acquisition: irregularRig(5, 9), calibrate: 'source' },
  { name: 'unknown gains', acquisition: irregularRig(9, 9), calibrate: 'antennas' },
  { name: 'TE waves', acquisition: { rig: { ...antennas, polarization: 'TE' } } },
  { name: 'magnitudes', acquisition: { rig: antennas }, phaseless: true },
  {
    name: 'a density',
    acquisition: { rig: physical({ speed: SLOW }), frequencies: [SLOW, 2 * SLOW] },
    material: 'acoustic',
    further: ['density'],
    step: 0.005,
  },
  {
    name: 'a dielectric',
    acquisition: { rig: physical({ background: bath }), frequencies: GIGAHERTZ },
    material: 'dielectric',
    further: ['displaced', 'relaxation'],
    fixed: { referenceFrequency: 0.105e9 },
  },
  {
    name: 'a coarser grid',
    acquisition: { angles: 8, frequencies: [5, 1] },
    size: 44,
    exact: 6e-3,
  },
];

describe('a worker that is given other data from the same vessel', () => {
  it('mixes its pairs for those', async () => {
    const worker = new LocalWorker();
    for (const eta of [0.1, 0.5]) {
      const truth = discMedium({ ...DISC, eta, etaImag: 0.01 }, SIZE);
      const measurement = await simulate(truth, {
        frequencies: [1],
        ...ACQUISITIONS['antennas in a metal vessel'],
      });
      const bands = toDataBands(measurement, SIZE, { lawAt: () => COMPLEX_ETA });
      await worker.assign(designWork(bands, waveformDesign(bands, { size: SIZE })), SIZE);
      const [{ value }] = await worker.evaluate(Float64Array.from(toChannels(truth)), {});
      assert.ok(value < 1e-6, String(value));
    }
    worker.dispose();
  });
});

describe('createMisfit', () => {
  for (const {
    name,
    acquisition,
    size = SIZE,
    exact = 1e-3,
    further = [],
    fixed,
    step = 0.02,
    ...options
  } of CASES) {
    it(`vanishes at the truth and has the gradient of finite differences, on ${name}`, async () => {
      const disc = discMedium({ ...DISC, etaImag: 0.1 }, size);
      const blank = (map) => Number(map === 'density');
      const truth = { ...disc, ...fixed };
      for (const map of further) truth[map] = disc.eta.map((value) => blank(map) + value);
      const measurement = await simulate(truth, { frequencies: [2, 1], ...acquisition });
      const misfit = await createMisfit(measurement, { size, ...options });
      const atTruth = Math.sqrt((await misfit.evaluate(truth)).value);
      assert.ok(atTruth < exact, `misfit ${atTruth}`);

      const nodes = size ** 2;
      const maps = ['eta', 'etaImag', ...further];
      const image = (x, i) =>
        x.subarray(i * nodes, (i + 1) * nodes).map((value) => value + blank(maps[i]));
      const evaluate = (x) =>
        misfit.evaluate({
          size,
          ...fixed,
          ...Object.fromEntries(maps.map((map, i) => [map, image(x, i)])),
        });
      const x = randomArray(maps.length * nodes, 'at').map((value) => 0.2 + 0.05 * value);
      const { gradient } = await evaluate(x);
      const [slopes, differences] = [[], []];
      for (let trial = 0; trial < 4; trial++) {
        const direction = randomArray(x.length, 'direction', trial);
        const moved = async (by) =>
          (await evaluate(x.map((value, i) => value + by * direction[i]))).value;
        slopes.push(
          dot(
            maps.flatMap((map) => [...gradient[map]]),
            direction,
          ),
        );
        differences.push(((await moved(step)) - (await moved(-step))) / (2 * step));
      }
      assertClose(slopes, differences, 2e-3);
      misfit.dispose();
    });
  }

  it('is 1 for an empty medium, and takes the description of a measurement', async () => {
    const truth = discMedium(DISC, SIZE);
    const { rig } = irregularRig(6, 8);
    const { measurement } = await linearize(truth, { rig, frequencies: [1.5] });
    const misplaced = { ...measurement, rig: { ...rig, speed: 2 } };
    const misfit = await createMisfit(misplaced, { size: SIZE, rig });
    assertClose(
      [(await misfit.evaluate({ size: SIZE, eta: truth.eta.map(() => 0) })).value],
      [1],
      1e-6,
    );
    assert.ok((await misfit.evaluate(truth)).value < 1e-6);
    misfit.dispose();
  });

  it('refuses a medium of another size, one that is not finite, and use after dispose', async () => {
    const truth = discMedium(DISC, SIZE);
    const misfit = await createMisfit(await simulate(truth, { frequencies: [1] }), { size: SIZE });
    await assert.rejects(
      misfit.evaluate(discMedium(DISC, 24)),
      inputError('bad-shape', /size 24.*size 20/),
    );
    await assert.rejects(
      misfit.evaluate({ ...truth, eta: truth.eta.with(3, NaN) }),
      inputError('not-finite', /NaN/),
    );
    misfit.dispose();
    await assert.rejects(misfit.evaluate(truth), { code: 'disposed' });
  });
});
