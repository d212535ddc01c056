// Small problems that the tests of classical inversion share.
import { createRandom } from '../../src/core/random.js';
import { discMedium } from '../support/disc-series.js';

export const SIZE = 32;
export const DISC = { centre: [0.08, -0.12], radius: 0.2, eta: 0.4 };

/** Line sources and receivers at uneven angles and distances, with a fifth of the pairs missing. */
export function irregularRig(sources, receivers) {
  const random = createRandom('rig', sources, receivers);
  const around = (count) =>
    Array.from({ length: count }, (_, i) => {
      const angle = (2 * Math.PI * (i + random.uniform(0, 0.8))) / count;
      const radius = random.uniform(0.9, 1.6);
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    });
  return {
    rig: {
      sources: { kind: 'line', positions: around(sources) },
      receivers: { kind: 'point', positions: around(receivers) },
    },
    measured: Uint8Array.from({ length: sources * receivers }, () =>
      Number(random.uniform() > 0.2),
    ),
  };
}

const { rig: scattered } = irregularRig(3, 5);
const antennas = irregularRig(6, 6);

/** Every form that the linearised map treats in a way of its own. */
export const ACQUISITIONS = {
  'a far-field ring': { angles: 12 },
  'a ring with an odd number of angles': { angles: 7 },
  'a ring at a radius': { angles: 8, radius: 0.8 },
  'an irregular rig with missing pairs': irregularRig(5, 9),
  'a rig with more sources than receivers': irregularRig(9, 4),
  'antennas that send and receive, in another order and with missing pairs': {
    rig: {
      ...antennas.rig,
      receivers: { kind: 'point', positions: antennas.rig.sources.positions.toReversed() },
    },
    measured: antennas.measured,
  },
  'antennas in a lossy bath': {
    rig: { ...antennas.rig, receivers: 'sources', speed: 1, background: { attenuation: 8e4 } },
  },
  'antennas in a metal vessel': {
    rig: {
      ...antennas.rig,
      receivers: 'sources',
      speed: 1,
      background: { attenuation: 2e4 },
      wall: { radius: 1.7, outside: 'metal' },
    },
  },
  'point antennas in a tank, with more sources than receivers': {
    rig: {
      ...irregularRig(6, 4).rig,
      spreading: 'spherical',
      wall: { radius: 1.7, outside: { speed: 2 } },
    },
  },
  'plane waves and far receivers in a lossy bath': {
    rig: {
      sources: { kind: 'plane', count: 6 },
      receivers: { kind: 'far', count: 6 },
      speed: 1,
      background: { attenuation: 5e4 },
    },
  },
  'a sinogram with dead pixels': {
    rig: {
      sources: { kind: 'plane', angles: [0.2, 1.5, 2.9, 4, 5.1] },
      receivers: { kind: 'sinogram', count: 14, pitch: 0.2, distance: 0.3 },
      domain: { side: 1, centre: [0.05, 0] },
    },
    measured: Uint8Array.from({ length: 70 }, (_, pair) => Number(pair % 9 > 0)),
  },
  'line sources and far receivers around a shifted domain': {
    rig: {
      sources: scattered.sources,
      receivers: { kind: 'far', angles: [0.1, 1, 2.7, 4, 5.9] },
      speed: 0.8,
      domain: { side: 0.9, centre: [0.1, -0.05] },
    },
  },
};

/** Discs that add up where they overlap. */
export function discsMedium(discs, size, domain) {
  const layers = discs.map((disc) => discMedium(disc, size, domain));
  const eta = layers[0].eta.map((_, i) => layers.reduce((sum, layer) => sum + layer.eta[i], 0));
  return { ...layers[0], eta };
}

export function gaussianMedium(height, size = SIZE) {
  const eta = Float32Array.from({ length: size * size }, (_, i) => {
    const [x, y] = [i % size, Math.floor(i / size)].map((at) => at / (size - 1) - 0.5);
    return height * Math.exp(-(((x - 0.1) / 0.14) ** 2) - ((y + 0.05) / 0.1) ** 2);
  });
  return { size, eta };
}

/** The ring and two discs of Belkebir and Tijhuis, in a domain of 2 m, turned and then moved. */
export function austriaMedium(permittivity, size, { turn = 0, shift = [0, 0] } = {}) {
  const disc = (x, y, radius, sign) => ({
    centre: [
      shift[0] + x * Math.cos(turn) - y * Math.sin(turn),
      shift[1] + x * Math.sin(turn) + y * Math.cos(turn),
    ],
    radius,
    eta: sign * (permittivity - 1),
  });
  const ring = [disc(0, -0.2, 0.6, 1), disc(0, -0.2, 0.3, -1)];
  return discsMedium([...ring, disc(0.3, 0.6, 0.2, 1), disc(-0.3, 0.6, 0.2, 1)], size, { side: 2 });
}

export const AUSTRIA_SETUP = {
  frequencies: [4e8],
  rig: {
    sources: { kind: 'line', count: 16, radius: 3 },
    receivers: { kind: 'point', count: 32, radius: 3 },
    speed: 299792458,
    domain: { side: 2 },
  },
};
