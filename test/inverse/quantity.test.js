import assert from 'node:assert/strict';
import { toQuantity } from '../../src/index.js';
import { errorBarOf, usualQuantity } from '../../src/inverse/quantity.js';
import { assertClose } from '../support/numerics.js';

describe('an error bar in a quantity', () => {
  it('reaches the farther end of the bar of η, and stops short of η = −1', () => {
    const medium = { size: 2, eta: Float32Array.of(0, 3, 3, 0) };
    const bar = (quantity) =>
      errorBarOf(medium, Float32Array.of(0, 1.75, 0.5, 9), quantity, { speed: 6 });
    assertClose(bar('permittivity'), [0, 1.75, 0.5, 9], 1e-7);
    assertClose(bar('sound-speed'), [0, 1, 6 / Math.sqrt(3.5) - 3, 6 - 6 / Math.sqrt(10)], 1e-6);
  });
});

describe('the usual quantity', () => {
  it("is that of the rig's waves", () => {
    const medium = { size: 1, eta: Float32Array.of(0.1) };
    const background = { permittivity: 2 };
    const rigs = [
      {},
      { speed: 1500, frequency: 1e6 },
      { background, frequency: 1e9 },
      { background, frequency: 5e14 },
    ];
    assert.deepEqual(
      rigs.map((rig) => usualQuantity(medium, rig)),
      ['eta', 'sound-speed', 'permittivity', 'refractive-index'],
    );
  });
});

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

  it('gives the permittivity and conductivity, or the speed and attenuation, of a lossy bath', () => {
    const medium = {
      size: 2,
      eta: Float32Array.of(0, 1, 0, 0),
      etaImag: Float32Array.of(0, 0, 0.1, 0),
    };
    const bath = { background: { permittivity: 20, conductivity: 1 }, frequency: 1e9 };
    // At 1 GHz, 1 S/m is an imaginary permittivity of 17.975.
    assertClose(toQuantity(medium, 'permittivity', bath).eta, [20, 40, 18.2025, 20], 1e-5);
    assertClose(toQuantity(medium, 'conductivity', bath).eta, [1, 2, 1.11127, 1], 1e-5);
    const water = { speed: 1500, background: { attenuation: 0.5 }, frequency: 1e6 };
    assertClose(toQuantity(medium, 'sound-speed', water).eta.slice(0, 2), [1500, 1060.66], 1e-5);
    // √(1 + 0.1i) = 1.001246 + 0.049938i, and k = 4188.79 / m, or 363.83 dB / cm.
    assertClose(toQuantity(medium, 'attenuation', water).eta, [0.5, 0.70711, 18.6697, 0.5], 1e-4);
    assert.throws(() => toQuantity(medium, 'conductivity'), {
      code: 'bad-option',
      message: /frequency/,
    });
  });
});
