// The frames of a round cell that turns under a holographic microscope, in a light that is not even.
import type { RigDescription } from '../../core/types.js';
import { frequenciesOf, resolveRig } from '../../forward/rig-description.js';
import { encodeNpy } from '../../io/write/npz.js';
import { polar } from '../../numerics/complex.js';
import { multiplyEach } from '../../numerics/complex-vectors.js';
import { type Bead, framesOfBeads } from './beads.js';
import type { Example } from './bench.js';

const [ANGLES, ROWS, PIXELS] = [60, 56, 64];
const WATER = 1.333;

const rig: RigDescription = {
  sources: { kind: 'plane', count: ANGLES },
  receivers: { kind: 'sinogram', count: PIXELS, pitch: 0.2, distance: 0 },
  slicePitch: 0.2,
  wavelength: 0.633,
  background: { index: WATER },
  domain: { side: 12.6, unit: 'um' },
};

const cell: Bead = {
  centre: [0.9e-6, -0.7e-6, 0.5e-6],
  layers: [
    [0.8e-6, 1.385 / WATER],
    [2e-6, 1.355 / WATER],
    [4e-6, 1.365 / WATER],
  ],
};

/** [row, pixel, re/im] */
const light = Float32Array.from(
  [...Array(ROWS * PIXELS).keys()].flatMap((at) => {
    const [across, up] = [(at % PIXELS) / PIXELS - 0.5, Math.floor(at / PIXELS) / ROWS - 0.5];
    return polar(900 * Math.exp(-(across ** 2) - up ** 2), 3 * across + 2 * up ** 2);
  }),
);

export async function makeExample(): Promise<Example> {
  const setup = { rig: resolveRig(rig), frequency: frequenciesOf(rig)![0], rows: ROWS };
  const fields = framesOfBeads([cell], setup, { noise: 0.01 });
  for (let at = 0; at < fields.length; at += light.length) {
    const frame = fields.subarray(at, at + light.length);
    multiplyEach(frame, frame.slice(), light);
  }
  return {
    files: {
      'fields.npy': encodeNpy('complex64', [ANGLES, ROWS, PIXELS], fields),
      'background.npy': encodeNpy('complex64', [ROWS, PIXELS], light),
    },
    rig,
    truth:
      'a round cell of refractive index 1.365, with a nucleus of 1.355 and a nucleolus of 1.385',
    data: 'fields.npy',
    options: { empty: 'background.npy', axes: 'angle,slice,pixel', quantity: 'refractive-index' },
  };
}
