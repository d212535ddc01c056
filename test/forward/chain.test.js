// The links of the chain, one by one and joined. test/inverse/gradient.test.js holds them against finite differences.
import { toChannels } from '../../src/core/channels.js';
import { toBands } from '../../src/forward/bands.js';
import { densityAt } from '../../src/forward/chain/density.js';
import { Chain } from '../../src/forward/chain/index.js';
import { lawLink } from '../../src/forward/chain/law.js';
import { potentialAt } from '../../src/forward/chain/potential.js';
import { sourceRanges } from '../../src/forward/engines/batched/index.js';
import { simulate } from '../../src/forward/index.js';
import { COMPLEX_ETA } from '../../src/forward/materials/contrast.js';
import { createGrid } from '../../src/forward/operator.js';
import { toUnitRigs } from '../../src/forward/rig.js';
import { toDataBands } from '../../src/inverse/misfit/bands.js';
import { Readout } from '../../src/inverse/misfit/readout.js';
import { Coarsening } from '../../src/numerics/coarsening.js';
import { addScaled } from '../../src/numerics/vectors.js';
import { ACQUISITIONS } from '../inverse/scenes.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';
import { speckle } from './support.js';

const SIZE = 28;
const NODES = SIZE ** 2;
const circle = (kind, count, radius) => ({ kind, count, radius, startDegrees: 7 });
const medium = { ...speckle(SIZE, 1), etaImag: speckle(SIZE, 2, { low: 0, high: 0.2 }).eta };
const maps = toChannels(medium);
const SINOGRAM = ACQUISITIONS['a sinogram with dead pixels'];
const IRREGULAR = ACQUISITIONS['an irregular rig with missing pairs'];

async function chainOf(acquisition) {
  const [band] = toBands(await simulate(medium, { frequencies: [2], ...acquisition }), SIZE);
  return new Chain(await createGrid(SIZE), band);
}

async function readoutOf(acquisition, conditions) {
  const measurement = await simulate(medium, { frequencies: [2], ...acquisition });
  const [band] = toDataBands({ ...measurement, ...conditions }, SIZE, { lawAt: () => COMPLEX_ETA });
  const readout = new Readout(band, Float64Array.from(band.measured));
  const predicted = randomArray(2 * band.pairs.length, 'predicted');
  return [
    readout.at(
      predicted,
      0,
      readout.target(() => predicted),
    ),
    predicted.length,
    Float32Array,
  ];
}

/** Each gives a link, and the length and type of its input. */
const LINKS = {
  'a coarser grid': () => [new Coarsening(SIZE, 17), 2 * NODES],
  'a law of three maps': () => [
    lawLink(
      [
        [1, 0.2],
        [-0.4, 2],
        [0, -1],
      ],
      NODES,
    ),
    3 * NODES,
  ],
  async 'the potential'() {
    const { scheme } = (await chainOf(IRREGULAR)).engines[0].operator;
    return [potentialAt(scheme, lawLink(COMPLEX_ETA.eta, NODES).apply(maps)), 2 * NODES];
  },
  async 'a density'() {
    const { scheme } = (await chainOf(IRREGULAR)).engines[0].operator;
    return [densityAt(scheme, SIZE, lawLink(COMPLEX_ETA.eta, NODES).apply(maps)), 2 * NODES];
  },
  'a readout with unknown gains': () => readoutOf(IRREGULAR, { calibrate: 'antennas' }),
  'the readout of a sinogram': () => readoutOf(SINOGRAM),
  ...Object.fromEntries(
    Object.entries(ACQUISITIONS).map(([name, acquisition]) => [
      `the whole chain for ${name}`,
      async () => [(await chainOf(acquisition)).at(COMPLEX_ETA, maps).derivative(), 2 * NODES],
    ]),
  ),
};

describe('the adjoint', () => {
  for (const [name, make] of Object.entries(LINKS)) {
    it(`of ${name} keeps inner products`, async () => {
      const [link, length, Type = Float64Array] = await make();
      const [forwards, backwards] = [[], []];
      for (let trial = 0; trial < 3; trial++) {
        const x = Type.from(randomArray(length, name, trial));
        const image = link.apply(x.slice());
        const y = image.constructor.from(randomArray(image.length, 'y', trial));
        forwards.push(dot(image, y));
        backwards.push(dot(x, link.adjoint(y)));
      }
      assertClose(forwards, backwards, 5e-6);
    });
  }
});

describe('the three engines', () => {
  for (const [name, rig] of Object.entries({
    'antennas outside the domain': {
      sources: circle('line', 21, 0.9),
      receivers: circle('point', 13, 1.4),
    },
    'antennas in its corners': {
      sources: circle('line', 10, 0.55),
      receivers: circle('point', 17, 0.5),
    },
    'plane waves and far receivers': { sources: circle('plane', 18), receivers: circle('far', 9) },
    'point antennas in a tank, which take two batches': {
      sources: circle('line', 66, 0.9),
      receivers: circle('point', 5, 1),
      spreading: 'spherical',
      speed: 1,
      background: { attenuation: 6e4 },
      wall: { radius: 1.1, outside: 'rigid' },
    },
    'a lossy bath': {
      sources: circle('line', 20, 0.8),
      receivers: 'sources',
      speed: 1,
      background: { attenuation: 6e4 },
    },
  })) {
    it(`give the same data and adjoint, for ${name}`, async () => {
      const measurement = await simulate(medium, { rig, frequencies: [2.5] });
      const [unit] = toUnitRigs(measurement, SIZE);
      const solution = new Chain(await createGrid(SIZE), unit).at(COMPLEX_ETA, maps);
      const count = unit.sources.amplitudes.length;
      const ranges = sourceRanges(count, SIZE, 2);
      assertClose(solution.data(ranges), measurement.data, 2e-3, 'data');

      const weights = randomArray(measurement.data.length, name);
      const row = weights.length / count;
      const gradient = new Float64Array(2 * NODES);
      for (const [first, end] of ranges)
        addScaled(
          gradient,
          1,
          solution.gradient([first, end], () => weights.slice(row * first, row * end)),
        );
      assertClose(gradient, solution.derivative().adjoint(weights), 2e-3, 'adjoint');
    });
  }

  it('match the series for a disc, where many receivers make a simulation take batches', async () => {
    const disc = { centre: [0.1, 0.05], radius: 0.25, eta: 0.3 };
    const rig = { sources: circle('line', 70, 1), receivers: circle('point', 120, 1.2) };
    const measurement = await simulate(discMedium(disc, 96), { rig, frequencies: [4] });
    assertClose(measurement.data, discSeries(disc, measurement.rig, [4]), 0.01);
  });
});
