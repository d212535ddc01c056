import assert from 'node:assert/strict';
import { linearize, simulate } from '../../src/forward/index.js';
import { ACQUISITIONS, DISC } from '../inverse/scenes.js';
import { discMedium } from '../support/disc-series.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';
import { inputError } from './support.js';

const SIZE = 20;
const NODES = SIZE * SIZE;
const MEDIA = {
  'the empty medium': { size: SIZE, eta: new Float32Array(NODES) },
  'an absorbing disc': discMedium({ ...DISC, etaImag: 0.1 }, SIZE),
};
const change = { eta: randomArray(NODES, 'real'), etaImag: randomArray(NODES, 'imaginary') };

describe('the linearised map', () => {
  for (const [form, acquisition] of Object.entries(ACQUISITIONS)) {
    for (const [name, medium] of Object.entries(MEDIA)) {
      const options = { frequencies: [2, 1], ...acquisition, onWarning() {} };

      it(`has its adjoint on ${form}, at ${name}`, async () => {
        const map = await linearize(medium, options);
        const forward = await map.jvp(change);
        // The first part keeps the inner product clear of zero; the second reaches missing pairs.
        const scale = Math.sqrt(dot(forward, forward) / forward.length);
        const data = randomArray(forward.length, 'data').map((v, i) => forward[i] + 3 * scale * v);
        const { eta, etaImag } = await map.vjp(data);
        assertClose(
          [dot(change.eta, eta) + dot(change.etaImag, etaImag)],
          [dot(forward, data)],
          1e-5,
        );
        map.dispose();
      });

      it(`is the slope of simulate on ${form}, at ${name}`, async () => {
        const map = await linearize(medium, options);
        assert.deepEqual(map.measurement, await simulate(medium, options));
        const step = 0.02;
        const moved = async (by) => {
          const [eta, etaImag] = ['eta', 'etaImag'].map((part) =>
            change[part].map((value, i) => (medium[part]?.[i] ?? 0) + by * value),
          );
          return (await simulate({ size: SIZE, eta, etaImag }, options)).data;
        };
        const [ahead, behind] = [await moved(step), await moved(-step)];
        assertClose(
          await map.jvp(change),
          ahead.map((value, i) => (value - behind[i]) / (2 * step)),
          2e-3,
        );
        map.dispose();
      });
    }
  }

  it('stays at its medium when the caller changes it, and serves calls that overlap', async () => {
    const medium = discMedium(DISC, SIZE);
    const expected = await (await linearize(medium)).jvp({ eta: change.eta });
    const map = await linearize(medium);
    medium.eta.fill(0);
    const products = Promise.all([0, 1].map(() => map.jvp({ eta: change.eta })));
    map.dispose();
    assert.deepEqual(await products, [expected, expected]);
    await assert.rejects(map.jvp(change), { code: 'disposed' });
  });

  it('names an argument of the wrong shape', async () => {
    const map = await linearize(MEDIA['the empty medium']);
    await assert.rejects(map.jvp({ eta: [1, 2] }), inputError('bad-shape', /eta.* 2 /));
    await assert.rejects(map.vjp(map.measurement), inputError('bad-shape', /data/));
  });
});
