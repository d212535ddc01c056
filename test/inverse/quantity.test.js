import assert from 'node:assert/strict';
import { toQuantity } from '../../src/inverse/index.js';
import { assertClose } from '../support/numerics.js';

describe('toQuantity', () => {
  const domain = { side: 0.2, unit: 'm' };
  const medium = { size: 2, eta: Float32Array.of(0, 3, -0.75, 8), domain };

  it('converts a real contrast, and keeps its domain', () => {
    assert.deepEqual(toQuantity(medium, 'eta'), medium);
    assertClose(toQuantity(medium, 'permittivity').eta, [1, 4, 0.25, 9], 1e-7);
    assertClose(toQuantity(medium, 'refractive-index').eta, [1, 2, 0.5, 3], 1e-7);
    const speed = toQuantity(medium, 'sound-speed', { speed: 1500 });
    assertClose(speed.eta, [1500, 750, 3000, 500], 1e-7);
    assert.deepEqual(speed.domain, domain);
  });

  it('takes the complex root where the medium absorbs', () => {
    const lossy = {
      size: 2,
      eta: Float32Array.of(2, 0, -4, 0),
      etaImag: Float32Array.of(4, 0, 4, 0),
    };
    const index = toQuantity(lossy, 'refractive-index');
    assertClose([...index.eta, ...index.etaImag], [2, 1, 1, 1, 1, 0, 2, 0], 1e-7);
    assert.deepEqual(toQuantity(lossy, 'permittivity').etaImag, lossy.etaImag);
    assert.deepEqual(toQuantity(lossy, 'sound-speed'), {
      size: 2,
      eta: Float32Array.of(0.5, 1, 1, 1),
    });
  });

  it('names a node where no wave travels, and an unknown quantity', () => {
    const opaque = { size: 2, eta: Float32Array.of(0, 0, -2, 0) };
    assert.throws(() => toQuantity(opaque, 'sound-speed'), /eta is -2 at \[1, 0\]/);
    assert.throws(() => toQuantity(medium, 'density'), /Unknown quantity "density"/);
  });
});
