import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { INTERPRETERS } from '../../scripts/doc-blocks.js';
import { backProject } from '../../src/index.js';
import { evaluate } from '../../src/jobs/evaluate.js';
import { generate } from '../../src/jobs/generate.js';
import { peakSignalToNoise, structuralSimilarity } from '../../src/numerics/image-quality.js';
import { collect } from '../support/command.js';
import { assertClose, randomArray } from '../support/numerics.js';
import { need } from '../support/requirements.js';

const SCIKIT_IMAGE = `
import json, sys
import numpy as np
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

def figures(size, estimate, truth):
    pair = [np.reshape(np.array(eta, float), (size, size)) for eta in (truth, estimate)]
    return [f(*pair, data_range=np.ptp(truth)) for f in (peak_signal_noise_ratio, structural_similarity)]

print(json.dumps([figures(*case) for case in json.load(sys.stdin)]))`;

/** [psnr, ssim] of each [estimate, truth]. */
function scikitImage(context, pairs) {
  const [program, flag] = INTERPRETERS.python;
  const input = JSON.stringify(pairs.map(([a, b]) => [b.size, [...a.eta], [...b.eta]]));
  const run = spawnSync(program, [flag, SCIKIT_IMAGE], { input, encoding: 'utf8' });
  need(context, !run.error && !/ModuleNotFound/.test(run.stderr), 'Python with scikit-image');
  assert.equal(run.status, 0, run.stderr);
  return JSON.parse(run.stdout);
}

const noise = (size, seed) => ({ size, eta: randomArray(size * size, seed) });
const figuresOf = (...pair) => [peakSignalToNoise(...pair), structuralSimilarity(...pair)];

describe('PSNR and SSIM', () => {
  it("are scikit-image's, and evaluate gives their means", async function () {
    const options = { onWarning() {} };
    const samples = await collect(generate({ media: 'squares', size: 16, count: 2, ...options }));
    const pairs = [];
    for (const { measurement, medium } of samples)
      pairs.push([await backProject(measurement, options), medium]);
    for (const [size, offset, error] of [
      [7, 0, 1],
      [12, -30, 0.01],
      [33, 2, 5],
    ]) {
      const [truth, { eta }] = [noise(size, 'truth'), noise(size, 'error')];
      truth.eta = truth.eta.map((value) => value + offset);
      pairs.push([{ size, eta: eta.map((value, i) => truth.eta[i] + error * value) }, truth]);
    }
    const expected = scikitImage(this, pairs);
    const evaluation = await evaluate(samples, { method: 'fbp', ...options });
    ['psnr', 'ssim'].forEach((name, i) => {
      pairs.forEach((pair, k) => assertClose([figuresOf(...pair)[i]], [expected[k][i]], 1e-10));
      assertClose([evaluation[name]], [(expected[0][i] + expected[1][i]) / 2], 1e-10, name);
    });
  });

  it('are at their best for the truth, and NaN where they have no meaning', () => {
    assert.deepEqual(figuresOf(noise(8, 0), noise(8, 0)), [Infinity, 1]);
    const uniform = { size: 8, eta: new Float32Array(64).fill(0.5) };
    assert.deepEqual(figuresOf(noise(8, 0), uniform), [NaN, NaN]);
    assert.deepEqual(figuresOf(noise(5, 0), noise(5, 1)).map(Number.isNaN), [false, true]);
  });
});
