// A slice through a breast in water, for ultrasound. It is a function of position, so every size samples the same phantom.
import type { Random } from '../core/random.js';
import { type Family, nodePosition, pointInDisc, smoothStep } from './grid.js';

/** Speeds of sound, in m/s. */
const WATER = 1500;
const TISSUES = { skin: 1600, fat: 1465, gland: 1540, tumour: 1575 };
/** In sides of the domain. */
const SKIN = 0.012;
const EDGE = 0.006;

/** Plane waves of random direction and phase, with a root mean square of 1. */
export function randomTexture(random: Random): (x: number, y: number) => number {
  const waves = Array.from({ length: 32 }, () => {
    const wavenumber = 20 * 6 ** random.uniform();
    const [angle, phase] = [0, 1].map(() => random.uniform(0, 2 * Math.PI));
    const [kx, ky] = [wavenumber * Math.cos(angle), wavenumber * Math.sin(angle)];
    return { kx, ky, phase, height: wavenumber ** -0.5 };
  });
  const scale = Math.sqrt(waves.reduce((sum, { height }) => sum + height ** 2 / 2, 0));
  return (x, y) =>
    waves.reduce(
      (sum, wave) => sum + wave.height * Math.cos(wave.kx * x + wave.ky * y + wave.phase),
      0,
    ) / scale;
}

export const drawBreast: Family = (size, random) => {
  const radius = random.uniform(0.32, 0.41);
  const lobes = [2, 3].map((order) => ({
    order,
    height: random.uniform(0, 0.2 / order ** 2),
    phase: random.uniform(0, 2 * Math.PI),
  }));
  const texture = randomTexture(random);
  const density = random.uniform(0.5, 1.5);
  const tumours = Array.from({ length: random.integer(1, 2) }, () => ({
    centre: pointInDisc(0.6 * radius, random),
    reach: random.uniform(0.02, 0.05),
  }));

  function speedAt(x: number, y: number): number {
    const [distance, angle] = [Math.hypot(x, y), Math.atan2(y, x)];
    const outline = lobes.reduce(
      (sum, { order, height, phase }) => sum + radius * height * Math.cos(order * angle + phase),
      radius,
    );
    if (distance > outline + EDGE) return WATER;
    let speed = WATER;
    const cover = (tissue: number, depth: number): void => {
      speed += (tissue - speed) * smoothStep(0.5 + depth);
    };
    cover(TISSUES.skin, (outline - distance) / EDGE);
    cover(TISSUES.fat, (outline - SKIN - distance) / EDGE);
    // The gland thins out towards the skin, and never reaches it.
    const gland = texture(x, y) + density - 4 * (distance / outline) ** 2;
    cover(TISSUES.gland, Math.min(2 * gland, (outline - 3 * SKIN - distance) / EDGE));
    for (const { centre, reach } of tumours)
      cover(TISSUES.tumour, (reach - Math.hypot(x - centre[0], y - centre[1])) / EDGE);
    return speed;
  }

  return new Float32Array(size * size).map(
    (_, node) =>
      (WATER /
        speedAt(nodePosition(node % size, size), nodePosition(Math.floor(node / size), size))) **
        2 -
      1,
  );
};
