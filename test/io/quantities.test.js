// Media that are stored as a physical quantity in place of η.
import assert from 'node:assert/strict';
import { zipSync } from 'fflate';
import fc from 'fast-check';
import { toQuantity } from '../../src/inverse/quantity.js';
import { assertClose } from '../support/numerics.js';
import { mediaIn, npyBytes, refuses, samplesIn, warningLog } from './support.js';

const WATER = { speed: 1500, domain: { side: 3, unit: 'mm' } };
const BATH = { background: { permittivity: 20, conductivity: 0.2 } };
const SQUARE = [2, 2];

/** `arrays` are [shape, values] by name. */
function npz(arrays) {
  const files = Object.entries(arrays).map(([name, [shape, values]]) => [
    `${name}.npy`,
    npyBytes('<f4', shape, Float32Array.from(values)),
  ]);
  return zipSync(Object.fromEntries(files));
}

const read = async (file, options) =>
  (await mediaIn(file, { onWarning: ({ message }) => assert.fail(message), ...options }))[0];

describe('media in a physical quantity', () => {
  const speeds = [1500, 1560, 750, 1500];
  const eta = speeds.map((speed) => (1500 / speed) ** 2 - 1);

  it('are converted by their name, or by the option', async () => {
    for (const name of ['sound_speed', 'breast_SoundSpeed', 'speed_of_sound'])
      assertClose((await read(npz({ [name]: [SQUARE, speeds] }), { rig: WATER })).eta, eta, 1e-7);
    const options = { rig: WATER, quantity: 'sound-speed' };
    assertClose((await read(npz({ data: [SQUARE, speeds] }), options)).eta, eta, 1e-7);
    const text = { name: 'sound_speed.csv', bytes: Buffer.from('1500,1560\n750,1500') };
    assertClose((await read(text, { rig: WATER })).eta, eta, 1e-7);
    const asEta = await read(npz({ permittivity: [SQUARE, speeds] }), { quantity: 'eta' });
    assert.deepEqual([...asEta.eta], speeds);
  });

  it('leave the background exactly empty', async () => {
    const file = npz({ refractive_index: [SQUARE, [1.333, 1.333, 1.333, 2.666]] });
    const medium = await read(file, { rig: { background: { index: 1.333 } } });
    assert.deepEqual([...medium.eta.subarray(0, 3), medium.etaImag], [0, 0, 0, undefined]);
    assertClose([medium.eta[3]], [3], 1e-6);
  });

  it('count permittivity from the vacuum under a rig that gives only a speed', async () => {
    const file = npz({ permittivity: [SQUARE, [4, 4, 8, 2]] });
    assertClose((await read(file, { rig: { speed: 299792458 / 2 } })).eta, [0, 0, 1, -0.5], 1e-7);
  });

  it('undo what we write, with its loss', () => {
    const values = (least) =>
      fc.array(fc.integer({ min: least, max: 200 }), { minLength: 4, maxLength: 4 });
    return fc.assert(
      fc.asyncProperty(values(-50), values(1), async (...percents) => {
        const [eta, etaImag] = percents.map((list) =>
          Float32Array.from(list, (value) => value / 100),
        );
        for (const [rig, frequency, names] of [
          [BATH, 1e9, ['permittivity', 'conductivity']],
          [BATH, 1e9, ['permittivity']],
          [BATH, 1e9, ['refractive-index']],
          [{ speed: 1500, background: { attenuation: 0.5 } }, 1e6, ['sound-speed', 'attenuation']],
        ]) {
          const arrays = names.flatMap((name) => {
            const written = toQuantity({ size: 2, eta, etaImag }, name, { ...rig, frequency });
            const parts = [written.eta, ...(names.length === 1 ? [written.etaImag] : [])];
            return parts.map((part, i) => [
              name.replace('-', '_') + (i ? '_imag' : ''),
              [SQUARE, part],
            ]);
          });
          const medium = await read(npz(Object.fromEntries(arrays)), {
            rig,
            frequencies: [frequency],
          });
          assertClose([...medium.eta, ...medium.etaImag], [...eta, ...etaImag], 2e-6);
        }
      }),
      { seed: 1, numRuns: 10 },
    );
  });

  it('keep a conductivity at every frequency, and take the rest from the background', async () => {
    const file = npz({ conductivity: [SQUARE, [0, 0, 0, 1]] });
    const rig = { background: { permittivity: 10 } };
    const medium = await read(file, { rig, frequencies: [1e9, 3e9] });
    assert.deepEqual([medium.referenceFrequency, ...medium.eta], [2e9, 0, 0, 0, 0]);
    assertClose(medium.etaImag, [0, 0, 0, 1 / (2 * Math.PI * 2e9 * 8.8541878e-12 * 10)], 1e-6);
  });

  it('are refused without their background or frequency, or in another unit', async () => {
    const file = (name, values = speeds) => npz({ [name]: [SQUARE, values] });
    for (const [input, options, code, option] of [
      [file('sound_speed'), {}, 'ambiguous-file', /`rig`/],
      [file('permittivity'), { rig: WATER }, 'ambiguous-file', /`rig`/],
      [file('density'), { rig: WATER }, 'ambiguous-file', /"eta"/],
      [file('conductivity'), { rig: BATH }, 'bad-option', /`frequencies`/],
      [file('sound_speed', [1.5, 1.5, 1.5, 1.6]), { rig: WATER }, 'bad-value', /m\/s/],
      [file('permittivity', [0, 0, 0, 2]), { rig: BATH, frequencies: [1e9] }, 'bad-value', /0/],
      [file('data'), { quantity: 'colour' }, 'bad-option', /quantity/],
    ])
      await refuses(read(input, options), code, option);
  });

  it("are converted with the data's background when they are known, or are its truth", async () => {
    const rig = { ...WATER, sources: { kind: 'line', count: 2, radius: 9 }, receivers: 'sources' };
    const data = npyBytes('<c8', [2, 2], Float32Array.of(1, 2, 3, 4, 3, 4, 5, 6));
    const known = npz({ sound_speed: [[4, 4], Array(16).fill(1500).with(5, 750)] });
    const truth = {
      name: 'sound_speed.npy',
      bytes: npyBytes('<f4', SQUARE, Float32Array.from(speeds)),
    };
    const [{ measurement, medium }] = await samplesIn([data, truth], {
      rig,
      frequencies: [1e5],
      known,
    });
    assertClose(medium.eta, eta, 1e-7);
    assert.deepEqual([...measurement.known.eta], Array(16).fill(0).with(5, 3));
  });

  it('may be oblong, and then lie in the middle of the domain', async () => {
    const map = (columns, inside) => [
      [4, columns],
      Array.from({ length: 4 * columns }, (_, i) => (i === inside ? 750 : 1500)),
    ];
    const where = ({ size, eta }) => [size, eta.indexOf(3), eta.filter(Boolean).length];
    const { codes, onWarning } = warningLog();
    const padded = await read(npz({ sound_speed: map(6, 2) }), { rig: WATER, onWarning });
    assert.deepEqual([where(padded), codes], [[6, 8, 1], ['padded-medium']]);
    const spaced = (inside) => npz({ sound_speed: map(6, inside), spacing: [[2], [1e-3, 1e-3]] });
    assert.deepEqual(where(await read(spaced(2), { rig: WATER })), [4, 1, 1]);
    await refuses(read(spaced(0), { rig: WATER }), 'bad-shape', /rig.domain.side/);
    const nodes = (count) => [[count], Array.from({ length: count }, (_, i) => i)];
    const placed = await read(npz({ sound_speed: map(6, 2), x: nodes(6), y: nodes(4) }), {
      rig: { speed: 1500 },
      onWarning,
    });
    assert.deepEqual(placed.domain, { side: 5, centre: [2.5, 1.5] });
  });
});
