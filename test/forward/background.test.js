import assert from 'node:assert/strict';
import { hankel0, hankelRay } from '../../src/forward/hankel0.js';
import { simulate } from '../../src/forward/index.js';
import { discMedium } from '../support/disc-series.js';
import { hankels, lossyDiscSeries } from '../support/lossy-series.js';
import { assertClose } from '../support/numerics.js';

const DOMAIN = { side: 0.1, unit: 'm' };
const ANTENNAS = { sources: { kind: 'line', count: 7, radius: 0.08 }, receivers: 'sources' };
const PLANE = {
  sources: { kind: 'plane', count: 4 },
  receivers: { kind: 'point', count: 5, radius: 0.09 },
};

/** k = (ω/c) √(ε + iσ/ωε₀), written out. */
function conducting(permittivity, conductivity, frequency) {
  const omega = 2 * Math.PI * frequency;
  const size = Math.hypot(permittivity, conductivity / (omega * 8.8541878e-12));
  const k = [1, -1].map(
    (sign) => (omega / 299792458) * Math.sqrt((size + sign * permittivity) / 2),
  );
  return { frequency, k, background: { permittivity, conductivity } };
}

const BATHS = {
  'a conducting bath': conducting(30, 1.2, 1.2e9),
  'sea water, which conducts more than it polarises': conducting(75, 5, 5e8),
  'an attenuating bath': {
    frequency: 6e4,
    // 20 dB/(cm·MHz) is 120 dB/m here.
    k: [(2 * Math.PI * 6e4) / 1500, 120 / 8.685889],
    speed: 1500,
    background: { attenuation: 20 },
  },
};

describe('a lossy background', () => {
  it('has the Hankel function of its integral, directly and from the table', () => {
    for (const decay of [0.05, 0.4, 0.95]) {
      const ray = hankelRay(decay);
      for (const x of [0.03, 1.99, 2.03, 7.7, 10.5, 11.2, 31.4]) {
        const [expected] = hankels(1, [x, decay * x]);
        const tabled = new Float64Array(2);
        ray.write(x, tabled, 0);
        assertClose(hankel0([x, decay * x]), expected, 1e-6);
        assertClose(tabled, expected, 1e-6);
      }
    }
  });

  for (const [name, { frequency, k, ...surroundings }] of Object.entries(BATHS)) {
    it(`is within 1% of the series for a disc in ${name}`, async () => {
      for (const [layout, disc, centre] of [
        [ANTENNAS, { centre: [0.012, -0.007], radius: 0.022, eta: 0.5 }],
        [PLANE, { centre: [0.01, 0.01], radius: 0.02, eta: -0.4, etaImag: 0.2 }, [0.005, 0]],
      ]) {
        const domain = { ...DOMAIN, centre };
        const rig = { ...layout, ...surroundings, domain };
        const measurement = await simulate(discMedium(disc, 96, domain), {
          rig,
          frequencies: [frequency],
        });
        assertClose(measurement.data, lossyDiscSeries(disc, measurement.rig, k), 0.01);
      }
    });
  }

  it('warns of a medium that amplifies, and not of one that only absorbs less than the bath', async () => {
    const { frequency, background } = BATHS['a conducting bath'];
    const codes = async (etaImag, surroundings) => {
      const warnings = [];
      await simulate(discMedium({ centre: [0, 0], radius: 0.02, eta: 0.1, etaImag }, 24, DOMAIN), {
        rig: { ...ANTENNAS, ...surroundings },
        frequencies: [frequency],
        onWarning: ({ code }) => warnings.push(code),
      });
      return warnings;
    };
    assert.deepEqual(await codes(-0.1, { speed: 3e8 }), ['amplifying']);
    assert.deepEqual(await codes(-0.3, { background }), []);
    assert.deepEqual(await codes(-0.9, { background }), ['amplifying']);
  });
});
