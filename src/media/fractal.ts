// Random fields with a power law of scales. They are functions of position, so every size samples the same field.
import type { Random } from '../core/random.js';
import { smoothStep } from './grid.js';

export type Field = (x: number, y: number) => number;

/** Random values a side, after which a lattice repeats. A power of two. */
const PERIOD = 32;
/** The root mean square of a lattice of uniform values from −1 to 1, once interpolated. */
const LATTICE_RMS = 0.43;

/** In cells to a side of the domain. */
export interface Spectrum {
  coarsest: number;
  finest: number;
  /** Each octave is this many times as high as the one before. */
  roughness: number;
}

/** Octaves of interpolated noise, each turned its own way, with a root mean square of about 1. */
export function fractalField({ coarsest, finest, roughness }: Spectrum, random: Random): Field {
  const lattice = Float32Array.from({ length: PERIOD ** 2 }, () => random.uniform(-1, 1));
  const octaves = Array.from({ length: 1 + Math.floor(Math.log2(finest / coarsest)) }, (_, i) => {
    const [cells, angle] = [coarsest * 2 ** i, random.uniform(0, 2 * Math.PI)];
    const [left, bottom] = [random.uniform(0, PERIOD), random.uniform(0, PERIOD)];
    const [cos, sin] = [cells * Math.cos(angle), cells * Math.sin(angle)];
    return { cos, sin, left, bottom, height: roughness ** i };
  });
  const scale = LATTICE_RMS * Math.hypot(...octaves.map(({ height }) => height));
  const at = (column: number, row: number): number =>
    lattice[(row & (PERIOD - 1)) * PERIOD + (column & (PERIOD - 1))];
  return (x, y) => {
    let sum = 0;
    for (const { cos, sin, left, bottom, height } of octaves) {
      const u = left + cos * x + sin * y;
      const v = bottom + cos * y - sin * x;
      const column = Math.floor(u);
      const row = Math.floor(v);
      const across = smoothStep(u - column);
      const below = (1 - across) * at(column, row) + across * at(column + 1, row);
      const above = (1 - across) * at(column, row + 1) + across * at(column + 1, row + 1);
      sum += height * (below + smoothStep(v - row) * (above - below));
    }
    return sum / scale;
  };
}
