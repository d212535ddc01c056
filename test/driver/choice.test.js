import assert from 'node:assert/strict';
import { simulate } from '../../src/forward/index.js';
import { wavelengthsAcross } from '../../src/inverse/grid.js';
import { GENERAL_PROBLEM } from '../../src/driver/networks.js';
import { createPlanner } from '../../src/jobs/planning.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { createMedium } from '../../src/media/index.js';
import { loadModel } from '../../src/network/index.js';
import { discMedium } from '../support/disc-series.js';
import {
  drawGains,
  drawScene,
  incidentData,
  scatteredData,
  shareFound,
  sumOf,
} from '../support/laboratory.js';

describe('reconstruct, with no method or model named', () => {
  it('knows what the default model takes', async () => {
    const { size, angles, frequencies } = (await loadModel('general')).config;
    assert.deepEqual(GENERAL_PROBLEM, { size, angles, frequencies });
  });

  it('uses that model where it can, and else waveform inversion with its options', async () => {
    const ring = await simulate(createMedium('smooth'), {
      frequencies: [10, 5, 2.5, 1],
      radius: 0.8,
    });
    const { method, model } = await reconstruct(ring, { trust: false });
    assert.deepEqual([method, model], ['network', 'general']);
    const modelFor = (options) => createPlanner(options).first(ring).method.model;
    assert.deepEqual([{ min: 0 }, { size: 64 }, { refine: true }].map(modelFor), [
      'universal',
      'universal',
      'general',
    ]);
    assert.throws(() => modelFor({ regularization: 1 }), { details: { option: 'regularization' } });
    const small = await simulate(createMedium('smooth', { size: 16 }));
    assert.equal(
      (await reconstruct(small, { iterations: 2, refine: true, trust: false })).method,
      'fwi',
    );
  });

  const scene = drawScene('default');
  const { rig, frequencies } = scene;
  const onRig = { rig, frequencies, data: scatteredData(scene, scene.disc) };

  it('uses universal on a rig, with the bounds and the report that waveform inversion has', async () => {
    const { model, medium, errorBar, report, trusted } = await reconstruct(onRig, {
      size: 32,
      min: -0.5,
      absorbing: true,
      material: 'contrast',
    });
    assert.deepEqual(
      [model, trusted, report.history.length],
      ['universal', true, report.iterations],
    );
    assert.deepEqual([errorBar.length, medium.etaImag.length], [32 ** 2, 32 ** 2]);
  });

  it('keeps waveform inversion for its own options, large problems, and what universal has not learnt', () => {
    for (const [data, settings] of [
      [onRig, { iterations: 5 }],
      [onRig, { totalVariation: 0 }],
      [onRig, { initial: discMedium(scene.disc, 32, rig.domain) }],
      [onRig, { refine: true }],
      [onRig, { material: 'acoustic' }],
      [onRig, { size: 400 }],
      [{ ...onRig, frequencies: frequencies.map((f) => (100 * f) / wavelengthsAcross(onRig)) }, {}],
      [{ ...onRig, calibrate: 'source' }, {}],
    ]) {
      const { method, reason } = createPlanner(settings).first(data);
      assert.deepEqual(
        [method.name, typeof reason],
        ['fwi', 'string'],
        String(Object.keys(settings)),
      );
    }
    assert.match(createPlanner({ iterations: 5 }).first(onRig).reason, /`iterations`/);
  });
});

describe('reconstruct, on total fields in memory', () => {
  const scene = drawScene('memory');
  const { rig, frequencies } = scene;
  const disc = { ...scene.disc, eta: 0.02 };
  const record = drawGains(scene, 'source');
  const totalOf = (one) => ({
    rig,
    frequencies,
    data: record(sumOf(scatteredData(scene, one), incidentData(scene))),
  });
  const assertFinds = (medium, truth) =>
    assert.ok(Math.abs(shareFound(medium, truth) - 1) < 0.15, String(shareFound(medium, truth)));

  it("back-projects them, with the source's strength left out of the fit", async () => {
    assertFinds((await reconstruct(totalOf(disc), { method: 'fbp', total: true })).medium, disc);
    await assert.rejects(
      reconstruct(totalOf(disc), { method: 'fbp', calibrate: 'source' }),
      /linear/,
    );
  });

  it('back-projects a change about a known medium that is too strong for the Born approximation', async () => {
    const known = discMedium(scene.disc, 48, rig.domain);
    const changed = totalOf({ ...scene.disc, eta: scene.disc.eta + disc.eta });
    const { medium } = await reconstruct(changed, {
      method: 'fbp',
      empty: totalOf(scene.disc),
      known,
    });
    assertFinds({ ...medium, eta: medium.eta.map((value, i) => value - known.eta[i]) }, disc);
  });
});
