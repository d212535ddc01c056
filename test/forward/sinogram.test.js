import assert from 'node:assert/strict';
import { simulate } from '../../src/forward/index.js';
import { discMedium } from '../support/disc-series.js';
import { assertClose } from '../support/numerics.js';
import { discSinogram, sinogramRig } from '../support/sinogram.js';
import { inputError, strict } from './support.js';

const DISC = { centre: [0.6, -0.3], radius: 1.2, eta: 0.15, etaImag: 0.02 };
const scattered = ({ data }) => data.map((value, i) => value - (1 - (i % 2)));

describe('a simulated sinogram', () => {
  const rig = sinogramRig({ angles: 5, side: 5, distance: 4 });
  const medium = { ...discMedium(DISC, 80, rig.domain), domain: undefined };

  it('matches the series for a disc off the centre', async () => {
    const simulated = await simulate(medium, { rig, frequencies: [1], ...strict });
    assertClose(scattered(simulated), scattered(discSinogram(DISC, rig)), 0.02);
  });

  it('is 1 without an object', async () => {
    const empty = { size: 40, eta: new Float32Array(1600) };
    assert.ok(
      scattered(await simulate(empty, { rig, frequencies: [1] })).every((value) => value === 0),
    );
  });

  it('takes micrometres, a vacuum wavelength and an index', async () => {
    const [wavelength, index] = [0.633, 1.333];
    const inMicrometres = (wavelengths) => (wavelengths * wavelength) / index;
    const { pitch, distance } = rig.receivers;
    const physical = {
      sources: rig.sources,
      receivers: {
        ...rig.receivers,
        pitch: inMicrometres(pitch),
        distance: inMicrometres(distance),
      },
      domain: { side: inMicrometres(5), unit: 'um' },
      wavelength,
      background: { index },
    };
    const plain = await simulate(medium, { rig, frequencies: [1] });
    assertClose(scattered(await simulate(medium, { rig: physical })), scattered(plain), 1e-3);
  });

  it('needs plane waves, and pixels with a pitch', async () => {
    const refused = (change, message) =>
      assert.rejects(
        simulate(medium, { rig: { ...rig, ...change }, frequencies: [1] }),
        inputError('bad-option', message),
      );
    await refused({ sources: { kind: 'line', count: 4, radius: 9 } }, /plane/);
    await refused({ receivers: { ...rig.receivers, pitch: 0 } }, /pitch/);
  });
});
