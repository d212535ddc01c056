// Sinograms of a disc from its Bessel series, with lengths in wavelengths, and the truth of the reference sinogram.
import { nodeCoordinates } from '../../src/core/geometry.js';
import { relativeDistance } from '../../src/core/metrics.js';
import { readMedia } from '../../src/io/index.js';
import { discSeries } from './disc-series.js';

export const sinogramRig = ({ angles = 48, side, distance, pitch = 0.3, width = 2 * side }) => ({
  sources: {
    kind: 'plane',
    angles: Array.from({ length: angles }, (_, i) => 0.3 + (2 * Math.PI * i) / angles),
  },
  receivers: { kind: 'sinogram', count: Math.round(width / pitch), pitch, distance },
  domain: { side },
});

/** The line must pass outside the disc. */
export function discSinogram(disc, rig, frequency = 1) {
  const { count, pitch, distance } = rig.receivers;
  const phase = 2 * Math.PI * frequency * distance;
  const data = rig.sources.angles.flatMap((angle) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const positions = Array.from({ length: count }, (_, pixel) => {
      const right = pitch * (pixel - (count - 1) / 2);
      return [distance * cos + right * sin, distance * sin - right * cos];
    });
    const line = {
      sources: { kind: 'plane', angles: [angle] },
      receivers: { kind: 'point', positions },
    };
    const field = discSeries(disc, line, [frequency]);
    return positions.flatMap((_, i) => [
      1 + field[2 * i] * Math.cos(phase) + field[2 * i + 1] * Math.sin(phase),
      field[2 * i + 1] * Math.cos(phase) - field[2 * i] * Math.sin(phase),
    ]);
  });
  return { rig, frequencies: [frequency], data: Float32Array.from(data) };
}

const CELL = { background: 1.333, pixelsPerWavelength: 13 };

/** The error of the index less the background's, on the medium's nodes. The truth is read linearly between its own. */
export async function cellError({ size, eta, domain }, truthFile) {
  const fine = (await readMedia(truthFile, { variable: 'index' })).read(0);
  const taps = Array.from(nodeCoordinates(size, domain).x, (position) => {
    const at = CELL.pixelsPerWavelength * position + (fine.size - 1) / 2;
    return [0, 1].map((next) => ({
      node: Math.floor(at) + next,
      weight: next ? at % 1 : 1 - (at % 1),
    }));
  });
  const truth = eta.map((_, i) => {
    let index = 0;
    for (const y of taps[Math.floor(i / size)])
      for (const x of taps[i % size])
        index += x.weight * y.weight * fine.eta[y.node * fine.size + x.node];
    return index - CELL.background;
  });
  return relativeDistance(
    eta.map((value) => CELL.background * (Math.sqrt(1 + value) - 1)),
    truth,
  );
}
