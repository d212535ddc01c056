// Scans of discs in water, of which each may have its own bath and flaws. The fields come from the series solution.
import { zipSync } from 'fflate';
import { createRandom } from '../../src/core/random.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { polar } from '../../src/numerics/complex.js';
import { products } from '../../src/numerics/complex-vectors.js';
import { incidentData, scatteredData, sumOf } from './laboratory.js';

export const ANTENNAS = 12;
export const FREQUENCIES = [2e4, 4e4];
export const WATER_RIG = {
  sources: { kind: 'line', count: ANTENNAS, radius: 0.1 },
  receivers: 'sources',
  speed: 1480,
  domain: { side: 0.06, unit: 'm' },
};
export const DISC = { centre: [0.008, 0], radius: 0.014 };

const pairOf = (i) => [Math.floor((i >> 1) / ANTENNAS) % ANTENNAS, (i >> 1) % ANTENNAS];

/** Each flaw takes total fields, the antenna that it strikes and a source of noise. */
export const FLAWS = {
  none: (data) => data,
  'missing pair': (data, antenna) =>
    data.map((value, i) =>
      String(pairOf(i)) === `${antenna},${(antenna + 5) % ANTENNAS}` ? NaN : value,
    ),
  'zeroed line': (data, antenna) => data.map((value, i) => (pairOf(i)[0] === antenna ? 0 : value)),
  'dead antenna': (data, antenna, random) =>
    data.map((value, i) => (pairOf(i).includes(antenna) ? 1e-5 * random.normal() : value)),
  drift: (data, antenna) =>
    products(
      data,
      data.map((_, i) => polar(0.95, 0.2 + 0.02 * antenna)[i % 2]),
    ),
};

/** Total fields with and without the disc, and the scattered field, each with the flaw. */
export function scanOf({ eta = 0.1, speed = 1480, flaw = 'none', antenna = 0 }) {
  const scene = { rig: resolveRig({ ...WATER_RIG, speed }), frequencies: FREQUENCIES };
  const [scattered, empty] = [scatteredData(scene, { ...DISC, eta }), incidentData(scene)];
  const spoil = (data) => FLAWS[flaw](data, antenna, createRandom('flaw', antenna));
  return { total: spoil(sumOf(scattered, empty)), scattered: spoil(scattered), empty };
}

/** An .npz of complex arrays by name, each a list of scans, and of real `settings`. */
export function scanFile(name, arrays, settings = {}) {
  const complex = Object.entries(arrays).map(([key, scans]) => {
    const shape = [scans.length, FREQUENCIES.length, ANTENNAS, ANTENNAS];
    return [
      key,
      encodeNpy(
        'complex64',
        shape,
        scans.flatMap((scan) => [...scan]),
      ),
    ];
  });
  const real = Object.entries({ frequencies: FREQUENCIES, ...settings }).map(([key, values]) => [
    key,
    encodeNpy(
      'float64',
      Array.isArray(values[0]) ? [values.length, 2] : [values.length],
      values.flat(),
    ),
  ]);
  const entries = [...complex, ...real].map(([key, bytes]) => [`${key}.npy`, bytes]);
  return { name, bytes: zipSync(Object.fromEntries(entries), { level: 0 }) };
}
