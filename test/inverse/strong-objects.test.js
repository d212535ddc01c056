import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { simulate } from '../../src/forward/index.js';
import { dataMisfit, invertWaveform } from '../../src/index.js';
import { readDataset } from '../../src/io/index.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { assertError } from '../support/numerics.js';
import { referenceFile } from '../support/requirements.js';
import { AUSTRIA_SETUP, austriaMedium, DISC, discsMedium } from './scenes.js';

async function invert(measurement, options) {
  const stages = new Set();
  const onProgress = ({ stage }) => stages.add(stage);
  const medium = await invertWaveform(measurement, { ...options, onProgress });
  return { medium, restarted: stages.has('other starts') };
}

describe('full-waveform inversion of strong objects', () => {
  const angles = Array.from({ length: 24 }, (_, i) => (2 * Math.PI * i) / 24);
  const rig = { sources: { kind: 'plane', angles }, receivers: { kind: 'far', angles } };
  const seriesData = (disc) => ({ rig, frequencies: [4], data: discSeries(disc, rig, [4]) });
  const wide = { centre: [0.06, -0.04], radius: 0.36, eta: 0.55 };

  it('recovers a disc that delays the wave by over half a cycle, from its series solution', async () => {
    const { medium, restarted } = await invert(seriesData(wide));
    assert.ok(restarted);
    assertError(medium, discMedium(wide, medium.size), 0.1);
  });

  it('tries no other start for a weak object, or with few iterations', async () => {
    assert.equal((await invert(seriesData(DISC))).restarted, false);
    assert.equal((await invert(seriesData(wide), { iterations: 3 })).restarted, false);
  });

  it("fits a ring's lower frequencies too", async () => {
    const discs = [
      { centre: [-0.15, 0.1], radius: 0.16, eta: 2.2 },
      { centre: [0.18, -0.12], radius: 0.12, eta: 1.3 },
    ];
    const data = await simulate(discsMedium(discs, 48), { frequencies: [1, 2, 4], angles: 32 });
    const misfit = await dataMisfit((await invert(data, { size: 48 })).medium, data);
    assert.ok(Math.max(...misfit) < 0.015, `misfit ${misfit}`);
  });

  it('recovers the Austria profile when it is turned and moved', async () => {
    const pose = { turn: 2.4, shift: [0.08, -0.05] };
    const data = await simulate(austriaMedium(3, 110, pose), { ...AUSTRIA_SETUP, noise: 0.05 });
    const { medium } = await invert(data);
    assertError(medium, austriaMedium(3, medium.size, pose), 0.35);
  });

  it("recovers the Austria profile from another solver's data @slow", async function () {
    const dataset = await readDataset(readFileSync(referenceFile(this, 'rigs/austria-2.5.npz')));
    const { medium, measurement } = dataset.read(0);
    assertError((await invert(measurement, { size: medium.size })).medium, medium, 0.35);
  });
});
