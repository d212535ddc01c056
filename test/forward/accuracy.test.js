import { readFileSync } from 'node:fs';
import { simulate, toFarField } from '../../src/forward/index.js';
import { ringRig } from '../../src/forward/rig.js';
import { readDataset } from '../../src/io/index.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { integralEquationFarField } from '../support/integral-equation.js';
import { referenceFile } from '../support/requirements.js';
import { assertEachFrequency, speckle, strict, sweep } from './support.js';

const DISC = { centre: [0.1, -0.07], radius: 0.25, eta: 0.2 };

async function assertMatchesSeries(disc, size, options) {
  const measurement = await simulate(discMedium(disc, size), { ...strict, ...options });
  const series = discSeries(disc, ringRig(measurement), measurement.frequencies);
  assertEachFrequency(measurement, series, 0.01, `size ${size}, eta ${disc.eta}`);
}

async function assertMatchesIntegralEquation(medium, options) {
  const { data } = integralEquationFarField(medium, options);
  assertEachFrequency(await simulate(medium, { ...strict, ...options }), data, 0.01);
}

async function readReference(context, name) {
  const dataset = await readDataset(readFileSync(referenceFile(context, `forward/${name}.npz`)));
  const samples = Array.from({ length: dataset.count }, (_, i) => dataset.read(i));
  dataset.close();
  return samples;
}

describe('the solver, to 1% at each frequency', () => {
  describe('against the reference data @slow', () => {
    for (const name of ['far', 'ring']) {
      it(`matches ${name}.npz`, async function () {
        for (const { medium, measurement } of await readReference(this, name)) {
          const simulated = await simulate(medium, { ...strict, radius: measurement.radius });
          assertEachFrequency(simulated, measurement.data, 0.01);
        }
      });
    }

    it('converts their ring data to their far field', async function () {
      const far = await readReference(this, 'far');
      (await readReference(this, 'ring')).forEach(({ measurement }, i) =>
        assertEachFrequency(toFarField(measurement), far[i].measurement.data, 1e-3),
      );
    });
  });

  describe("against an off-centre disc's series", () => {
    for (const radius of [Infinity, 0.5, 30]) {
      it(`matches at radius ${radius}`, () => assertMatchesSeries(DISC, 80, { radius }));
    }

    for (const [size, angles] of [
      [16, 16],
      [17, 1],
      [33, 7],
      [60, 150],
      [121, 9],
      [320, 10],
    ]) {
      it(`matches at size ${size} with ${angles} angles`, () =>
        assertMatchesSeries(DISC, size, { angles, frequencies: [size / 32, size / 16] }));
    }

    it('matches for wavelengths far longer than the domain', () =>
      assertMatchesSeries(DISC, 40, { angles: 5, frequencies: [1e-4, 0.01, 0.07, 0.3] }));

    it('matches for a very weak contrast', () =>
      assertMatchesSeries({ ...DISC, eta: 1e-9 }, 40, { angles: 6, frequencies: [2.5] }));

    for (const [eta, frequency] of [
      [1, 4],
      [3, 2],
      [10, 0.8],
      [-0.5, 6],
      [-1, 5],
      [-3, 3],
    ]) {
      it(`matches for a contrast of ${eta}`, () =>
        assertMatchesSeries({ ...DISC, eta }, 80, { angles: 12, frequencies: [frequency] }));
    }

    it('matches over a sweep through its resonances', () =>
      assertMatchesSeries({ ...DISC, eta: 1 }, 80, { angles: 8, frequencies: sweep(1, 4.5, 100) }));

    // Here one box of the dissection resonates, and float32 alone is off by more than 1%.
    it('matches across a resonance of the factorization', () =>
      assertMatchesSeries({ ...DISC, eta: 1 }, 80, {
        angles: 8,
        frequencies: sweep(4.3231, 4.3233, 21),
      }));
  });

  describe('against the integral equation on the same nodes', () => {
    for (const eta of [2, -0.9]) {
      it(`matches over a sweep with a contrast of ${eta}`, () =>
        assertMatchesIntegralEquation(discMedium({ ...DISC, eta }, 24), {
          angles: 6,
          frequencies: sweep(0.5, 2.1, 50),
        }));
    }

    it('matches for an absorbing medium that fills the domain to its corners', () => {
      const medium = speckle(17, 1, { radius: 1 });
      medium.etaImag = speckle(17, 2, { low: 0, radius: 1 }).eta;
      return assertMatchesIntegralEquation(medium, { angles: 9 });
    });
  });
});
