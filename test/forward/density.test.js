// TE waves and density against the series for a disc. docs/materials.md states these errors.
import assert from 'node:assert/strict';
import { relativeDistance } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { discMedium, discSeries } from '../support/disc-series.js';

const DISC = { centre: [0.03, -0.02], radius: 0.25 };
const RIG = {
  sources: { kind: 'line', count: 6, radius: 1 },
  receivers: { kind: 'point', count: 25, radius: 1.2 },
};

async function simulated({ permittivity, density, eta = permittivity - 1 }, waves, size) {
  const warnings = [];
  const { data, rig } = await simulate(
    discMedium({ ...DISC, eta, density: density && [density, 0] }, size),
    {
      rig: { ...RIG, ...(permittivity && { polarization: 'TE' }) },
      frequencies: [waves],
      onWarning: (warning) => warnings.push(warning),
    },
  );
  const series = discSeries({ ...DISC, eta, density: [density ?? permittivity, 0] }, rig, [waves]);
  return { error: relativeDistance(data, series), warnings };
}

describe('a jump in density or, for TE waves, in permittivity', () => {
  for (const [material, waves, bounds] of [
    [{ permittivity: 1.45 }, 4, [0.016, 0.008, 0.004]],
    [{ permittivity: 3 }, 2, [0.047, 0.028, 0.014]],
    [{ density: 1.1, eta: -0.065 }, 6, [0.027, 0.01, 0.003]],
  ]) {
    it(`follows the series for ${JSON.stringify(material)}`, async () => {
      for (const [i, size] of [48, 80, 160].entries()) {
        const { error, warnings } = await simulated(material, waves, size);
        assert.ok(error < bounds[i], `${error} at size ${size}`);
        assert.deepEqual(warnings, []);
      }
    });
  }

  it('gets a warning if it is too strong, with a size that holds it', async () => {
    const strong = { permittivity: 10 };
    const { error, warnings } = await simulated(strong, 1, 80);
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['density-jump'],
    );
    const finer = await simulated(strong, 1, warnings[0].remedy.size);
    assert.ok(error > 0.1 && finer.error < 0.11, `${error} and ${finer.error}`);
    assert.deepEqual(finer.warnings, []);
  });
});
