import assert from 'node:assert/strict';
import * as api from '../../src/index.js';
import { METHOD_NAMES } from '../../src/inverse/methods.js';
import { solveNormalEquations } from '../../src/numerics/conjugate-gradient.js';
import { discMedium } from '../support/disc-series.js';
import { DISC } from './scenes.js';

const truth = discMedium(DISC, 16);

describe('reports', () => {
  const reportOf = async (options, noise, radius) =>
    (
      await api.reconstruct(await api.simulate(truth, { noise, radius }), {
        ...options,
        trust: false,
      })
    ).report;

  const without = ['obstacle', 'das', 'rytov-3d'];
  for (const method of METHOD_NAMES.filter((name) => !without.includes(name))) {
    it(`of ${method} have a residual for each iteration, which falls`, async () => {
      // Rytov needs the total field, which the far field does not hold.
      const radius = method === 'rytov' ? 0.75 : Infinity;
      const { iterations, history } = await reportOf({ method }, 0, radius);
      assert.equal(history.length, iterations);
      assert.ok(history.at(-1) < history[0] / 10, String(history));
    });
  }

  it('say why the method stopped', async () => {
    assert.equal((await reportOf({ method: 'fbp' })).stop, 'converged');
    assert.equal((await reportOf({ method: 'fwi', iterations: 2 })).stop, 'iterations');
    assert.equal((await reportOf({ method: 'fwi', totalVariation: 0 }, 0.1)).stop, 'noise-level');
    assert.equal((await reportOf({ method: 'fwi', iterations: 5000 }, 0.1)).stop, 'stalled');
  });

  it('say when conjugate gradients reach their limit', async () => {
    const apply = (values) => values.map((value, i) => value * (i + 1) ** 2);
    const equations = { apply, precondition: (values) => values.slice(), shift: 0 };
    const { report } = await solveNormalEquations(
      equations,
      new Float32Array(2000).fill(1),
      '',
      {},
    );
    assert.deepEqual([report.stop, report.iterations], ['iterations', 200]);
  });
});

describe('a misspelt option', () => {
  let samples, measurement;
  before(async () => {
    measurement = await api.simulate(truth);
    samples = [0, 1].map(() => ({ medium: truth, measurement }));
  });
  const file = () => api.encodeDataset(samples);

  const CALLS = [
    ['nosie', 'noise', (o) => api.simulate(truth, o)],
    ['frequency', 'frequencies', (o) => api.linearize(truth, o)],
    ['Seed', 'seed', (o) => api.createMedium('smooth', { size: 16, ...o })],
    ['regularisation', 'regularization', (o) => api.backProject(measurement, o)],
    [
      'total_variation',
      'totalVariation',
      (o) => api.invertWaveform(measurement, { iterations: 1, ...o }),
    ],
    [
      'regularisation',
      'regularization',
      (o) => api.reconstruct(measurement, { method: 'fbp', trust: false, ...o }),
    ],
    ['nosie', 'noise', (o) => api.evaluate(samples, { method: 'fbp', ...o })],
    ['sede', 'seed', (o) => api.generate({ media: 'smooth', size: 16, count: 1, ...o }).next()],
    ['epoch', 'epochs', (o) => api.train(samples, { epochs: 1, width: 4, ...o })],
    ['axis', 'axes', async (o) => api.readDataset(await file(), o)],
  ];
  for (const [wrong, right, call] of CALLS) {
    it(`is refused, and ${right} suggested: ${/api\.(\w+)/.exec(call)[1]}`, () =>
      assert.rejects(async () => call({ [wrong]: 1 }), {
        code: 'bad-option',
        details: { option: wrong, nearest: right },
      }));
  }
});
