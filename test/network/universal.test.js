// The shipped cascade for every rig, on data from the series or from a grid three times as fine as its own.
import assert from 'node:assert/strict';
import { reconstruct, relativeError, simulate } from 'equiscatter';
import { resolveRig } from '../../src/forward/rig-description.js';
import { isScanner, isSlowerThanWaveform } from '../../src/network/universal/scope.js';
import { largestMagnitude, mean, median } from '../../src/numerics/vectors.js';
import { barRatios } from '../../src/training/cascade/error-bar.js';
import { discMedium } from '../support/disc-series.js';
import { drawScene, noisy, scatteredData, shareFound, sumOf } from '../support/laboratory.js';

const SIZE = 40;

async function bothAnswers({ rig, frequencies }, data) {
  const by = (choice) =>
    reconstruct({ rig, frequencies, data }, { ...choice, size: SIZE, trust: false });
  return { learnt: await by({ model: 'universal' }), classical: await by({ method: 'fwi' }) };
}

describe('the shipped model `universal`', () => {
  it('finds discs better than waveform inversion, within its error bar', async () => {
    const [ratios, coverages] = [[], []];
    for (const seed of [0, 1, 2, 3, 4]) {
      const scene = drawScene(`universal ${seed}`);
      const { learnt, classical } = await bothAnswers(
        scene,
        noisy(scene, scatteredData(scene, scene.disc), 0.05),
      );
      const truth = discMedium(scene.disc, SIZE, scene.rig.domain);
      ratios.push(relativeError(learnt.medium, truth) / relativeError(classical.medium, truth));
      const { medium, errorBar } = learnt;
      coverages.push(mean(barRatios({ ...medium, errorBar }, truth.eta).map((r) => +(r <= 1))));
    }
    assert.ok(median(ratios) < 0.6 && Math.max(...ratios) < 0.85, String(ratios));
    assert.ok(mean(coverages) > 0.96, String(coverages));
  });

  it('invents nothing in noise alone', async () => {
    for (const seed of [0, 1]) {
      const scene = drawScene(`empty ${seed}`);
      const clean = scatteredData(scene, scene.disc);
      const noise = noisy(scene, clean, 0.1).map((value, i) => value - clean[i]);
      const { learnt, classical } = await bothAnswers(scene, noise);
      const [ours, theirs] = [learnt, classical].map(({ medium }) => largestMagnitude(medium.eta));
      assert.ok(
        ours <= theirs && ours < 0.06 * Math.abs(scene.disc.eta),
        `${ours} against ${theirs}`,
      );
    }
  });

  it('keeps a small inclusion that waveform inversion sees', async () => {
    for (const seed of [0, 1]) {
      const scene = drawScene(`inclusion ${seed}`);
      const { rig, frequencies, disc } = scene;
      const centre = [disc.centre[0] + 0.3 * disc.radius, disc.centre[1]];
      const spot = { centre, radius: 0.055 * rig.domain.side, eta: 0.6 * Math.abs(disc.eta) };
      const [host, added] = [disc, spot].map((one) => discMedium(one, 3 * SIZE - 2, rig.domain));
      const object = { ...host, eta: sumOf(host.eta, added.eta) };
      const { data } = await simulate(object, { rig, frequencies, noise: 0.02 });
      const answers = await bothAnswers(scene, data);
      const [ours, theirs] = Object.values(answers).map(({ medium }) =>
        shareFound({ ...medium, eta: medium.eta.map((value) => value - disc.eta) }, spot),
      );
      assert.equal(answers.learnt.handedOver, undefined);
      assert.ok(
        theirs > 0.4 && ours > theirs && Math.abs(ours - 1) < 0.2,
        `${ours} against ${theirs}`,
      );
    }
  });
});

describe('a large problem', () => {
  const ring = (count, waves) => ({
    frequencies: [waves],
    rig: resolveRig({ sources: { kind: 'line', count, radius: 0.8 }, receivers: 'sources' }),
  });

  it('is left to waveform inversion only with few antennas or very many', () => {
    const problems = [ring(128, 10), ring(128, 47), ring(32, 47), ring(300, 30)];
    assert.deepEqual(problems.map(isSlowerThanWaveform), [false, false, true, true]);
    assert.deepEqual(problems.map(isScanner), [false, true, false, false]);
  });
});
