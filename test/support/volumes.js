// Beads under a microscope, in micrometres, and the score of a volume against them.
import { nodeCoordinates } from '../../src/core/geometry.js';
import { frequenciesOf, resolveRig } from '../../src/forward/rig-description.js';
import { framesOfBeads } from '../../src/jobs/examples/beads.js';

export const WATER = 1.333;
const LIGHT = { wavelength: 0.55, background: { index: WATER } };
const domainOf = (pixels, pitch) => ({ side: pitch * (pixels - 1), unit: 'um' });

export const turningRig = ({ pixels = 32, views = 32, pitch = 0.2, ...line } = {}) => ({
  ...LIGHT,
  sources: { kind: 'plane', count: views },
  receivers: { kind: 'sinogram', count: pixels, pitch, distance: 0, ...line },
  slicePitch: pitch,
  domain: domainOf(pixels, pitch),
});

/** The beam follows a spiral out to the sine `steepest`. */
export const scanningRig = ({
  pixels = 32,
  views = 32,
  pitch = 0.2,
  steepest = 0.75,
  ...camera
} = {}) => ({
  ...LIGHT,
  sources: {
    kind: 'plane',
    tilts: Array.from({ length: views }, (_, i) =>
      [Math.cos, Math.sin].map((f) => steepest * Math.sqrt((i + 0.5) / views) * f(2.39996 * i)),
    ),
  },
  receivers: { kind: 'camera', count: pixels, pitch, distance: 0, aperture: 1.2, ...camera },
  domain: domainOf(pixels, pitch),
});

/** `layers` are [radius, refractive index], from the inside out. */
export const bead = (centre, ...layers) => ({ centre, layers });

/** [view, row, column, re/im] */
export function framesOf(
  beads,
  description,
  { rows = description.receivers.count, ...options } = {},
) {
  const inMetres = beads.map(({ centre, layers }) => ({
    centre: centre.map((place) => 1e-6 * place),
    layers: layers.map(([radius, index]) => [1e-6 * radius, index / WATER]),
  }));
  const setup = { rig: resolveRig(description), frequency: frequenciesOf(description)[0], rows };
  return framesOfBeads(inMetres, setup, { noise: 0.01, ...options });
}

/** One sample for each row. */
export function rowsOf(frames, description) {
  const rig = resolveRig(description);
  const [views, line] = [rig.sources.angles.length, 2 * rig.receivers.count];
  const rows = frames.length / (views * line);
  return Array.from({ length: rows }, (_, row) => {
    const data = new Float32Array(views * line);
    for (let view = 0; view < views; view++) {
      const first = (view * rows + row) * line;
      data.set(frames.subarray(first, first + line), view * line);
    }
    return { measurement: { rig, frequencies: frequenciesOf(description), data } };
  });
}

/**
 * `error` is that of the index less the medium's, against the beads averaged over each node's cell. `core` is the
 * share of its contrast that the inner half of the first bead's core shows.
 */
export function scoreVolume({ size, slices, slicePitch, eta, domain }, beads) {
  const { x, y } = nodeCoordinates(size, domain);
  const step = 1e6 * (x[1] - x[0]);
  let [wrong, whole, core, count] = [0, 0, 0, 0];
  eta.forEach((value, node) => {
    const z = slicePitch * (Math.floor(node / size ** 2) - (slices - 1) / 2);
    const place = [x[node % size], y[Math.floor(node / size) % size], z];
    const found = WATER * (Math.sqrt(1 + value) - 1);
    let truth = 0;
    beads.forEach(({ centre, layers }, b) => {
      const distance = Math.sqrt(
        place.reduce((sum, at, i) => sum + (1e6 * at - centre[i]) ** 2, 0),
      );
      layers.forEach(([radius, index], i) => {
        const covered = Math.max(0, Math.min(1, 0.5 + (radius - distance) / step));
        truth += covered * (index - (layers[i + 1]?.[1] ?? WATER));
      });
      if (b === 0 && distance < layers[0][0] / 2) [core, count] = [core + found, count + 1];
    });
    wrong += (found - truth) ** 2;
    whole += truth ** 2;
  });
  return { error: Math.sqrt(wrong / whole), core: core / count / (beads[0].layers[0][1] - WATER) };
}
