// The cell of the sinogram as a ball, in parallel slices, under a light that is not even.
import type { TaskOptions } from '../../core/types.js';
import { simulate } from '../../forward/index.js';
import { resolveDomain } from '../../forward/rig-description.js';
import { encodeNpy } from '../../io/write/npz.js';
import { polar } from '../../numerics/complex.js';
import { products } from '../../numerics/complex-vectors.js';
import { type Example, mediumOfDiscs } from './bench.js';
import { ANGLES, discs, PIXELS, rig } from './sinogram.js';

const SLICES = 7;
/** In micrometres, like the rig. */
const PITCH = 1.4;

/** [slice, pixel, re/im] */
const light = Float32Array.from(
  [...Array(SLICES * PIXELS).keys()].flatMap((at) => {
    const [across, up] = [(at % PIXELS) / PIXELS - 0.5, Math.floor(at / PIXELS) / SLICES - 0.5];
    return polar(900 * Math.exp(-(across ** 2) - up ** 2), 3 * across + 2 * up ** 2);
  }),
);

export async function makeExample(task: TaskOptions): Promise<Example> {
  const stack = new Float32Array(2 * ANGLES * SLICES * PIXELS);
  const line = (values: Float32Array, index: number): Float32Array =>
    values.subarray(2 * index * PIXELS, 2 * (index + 1) * PIXELS);
  for (let slice = 0; slice < SLICES; slice++) {
    const height = 1e-6 * PITCH * (slice - (SLICES - 1) / 2);
    const cuts = discs
      .map((ball) => ({ ...ball, radius: Math.sqrt(ball.radius ** 2 - height ** 2) }))
      .filter(({ radius }) => radius > 0);
    const { data } = await simulate(mediumOfDiscs(cuts, 180, resolveDomain(rig)!), {
      rig,
      noise: 0.01,
      seed: slice,
      ...task,
    });
    for (let angle = 0; angle < ANGLES; angle++)
      line(stack, angle * SLICES + slice).set(products(line(data, angle), line(light, slice)));
  }
  return {
    files: {
      'fields.npy': encodeNpy('complex64', [ANGLES, SLICES, PIXELS], stack),
      'background.npy': encodeNpy('complex64', [SLICES, PIXELS], light),
    },
    rig: { ...rig, slicePitch: PITCH },
    truth: `${SLICES} slices of a cell of refractive index 1.365, with a nucleus of 1.355 and a nucleolus of 1.385`,
    reading:
      'fields.npy --rig rig.json --empty background.npy --axes angle,slice,pixel --method rytov --quantity refractive-index',
  };
}
