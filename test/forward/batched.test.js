// The route that FWI and large simulations take, against the one that keeps every field.
import { BatchedMap, sourceRanges } from '../../src/forward/batched/batched-map.js';
import { linearize, simulate } from '../../src/forward/index.js';
import { createGrid } from '../../src/forward/operator.js';
import { toUnitRigs } from '../../src/forward/rig.js';
import { addScaled } from '../../src/numerics/vectors.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { assertClose, randomArray } from '../support/numerics.js';
import { speckle } from './support.js';

const SIZE = 28;
const circle = (kind, count, radius) => ({ kind, count, radius, startDegrees: 7 });

describe('the batched map', () => {
  const medium = { ...speckle(SIZE, 1), etaImag: speckle(SIZE, 2, { low: 0, high: 0.2 }).eta };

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
    'a lossy bath': {
      sources: circle('line', 20, 0.8),
      receivers: 'sources',
      speed: 1,
      background: { attenuation: 6e4 },
    },
  })) {
    it(`gives the same data and adjoint, for ${name}`, async () => {
      const whole = await linearize(medium, { rig, frequencies: [2.5] });
      const [unit] = toUnitRigs(whole.measurement, SIZE);
      const map = new BatchedMap(await createGrid(SIZE), unit);
      map.factor(medium.eta, medium.etaImag);
      const count = unit.sources.amplitudes.length;
      const ranges = sourceRanges(count, SIZE, 2);
      assertClose(map.allData(ranges), whole.measurement.data, 2e-3, 'data');

      const weights = randomArray(whole.measurement.data.length, name);
      const row = weights.length / count;
      const gradient = new Float64Array(2 * SIZE ** 2);
      for (const [first, end] of ranges)
        addScaled(
          gradient,
          1,
          map.vjp([first, end], () => weights.slice(row * first, row * end), 2),
        );
      const { eta, etaImag } = await whole.vjp(weights);
      assertClose(gradient, [...eta, ...etaImag], 2e-3, 'adjoint');
      whole.dispose();
    });
  }

  it('matches the series for a disc, where many receivers make a simulation take it', async () => {
    const disc = { centre: [0.1, 0.05], radius: 0.25, eta: 0.3 };
    const rig = { sources: circle('line', 70, 1), receivers: circle('point', 120, 1.2) };
    const measurement = await simulate(discMedium(disc, 96), { rig, frequencies: [4] });
    assertClose(measurement.data, discSeries(disc, measurement.rig, [4]), 0.01);
  });
});
