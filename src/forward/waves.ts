// Incident and receiver waves as combinations of real functions. Away from the absorbing layers a
// lossless medium's operator is real too, so most of the solve then needs no complex arithmetic.
import type { Point } from '../core/types.js';
import { type Complex, wave } from '../numerics/complex.js';
import { hankelRay } from './hankel0.js';
import type { WaveBasis, Waves } from './multifrontal/data.js';
import { padToTile } from './multifrontal/dissection.js';

/** The background's wavenumber k = omega · (1 + i · decay), in radians per side of the domain. */
export interface Wavenumber {
  omega: number;
  decay: number;
}

/** amplitude · exp(ik d·x) with d at `angles`, or amplitude · H₀(k|x − position|). */
export type WaveSet = { amplitudes: Complex[] } & ({ angles: number[] } | { positions: Point[] });

/** The direction in which each wave crosses the centre of the domain. */
export function directionsOf(waves: WaveSet): number[] {
  return 'angles' in waves ? waves.angles : waves.positions.map(([x, y]) => Math.atan2(-y, -x));
}

/** The waves from `first` up to `end`. */
export function sliceWaves(waves: WaveSet, first: number, end: number): WaveSet {
  const where =
    'angles' in waves
      ? { angles: waves.angles.slice(first, end) }
      : { positions: waves.positions.slice(first, end) };
  return { ...where, amplitudes: waves.amplitudes.slice(first, end) };
}

/** The trapezoidal rule integrates log r correctly if its singular node is read at this many cells. */
const SELF_DISTANCE = 0.2697;

/** Columns 2j and 2j + 1 are the real and imaginary parts of exp(ik dⱼ·x). */
export function planeBasis(
  angles: number[],
  { omega, decay }: Wavenumber,
  size: number,
): WaveBasis {
  const columns = padToTile(2 * angles.length);
  const separable = new Float64Array(4 * size * columns);
  angles.forEach((angle, j) => {
    const [slopeX, slopeY] = [omega * Math.cos(angle), omega * Math.sin(angle)];
    for (let i = 0, at = 2 * j; i < size; i++, at += 4 * columns) {
      const position = i / (size - 1) - 0.5;
      const [cosX, sinX] = wave([slopeX * position, decay * slopeX * position]);
      const [cosY, sinY] = wave([slopeY * position, decay * slopeY * position]);
      separable[at] = separable[at + columns + 1] = cosX;
      separable[at + 1] = sinX;
      separable[at + columns] = -sinX;
      separable[at + 2 * columns] = separable[at + 2 * columns + 1] = cosY;
      separable[at + 3 * columns] = separable[at + 3 * columns + 1] = sinY;
    }
  });
  return {
    columns,
    separable,
    write(x, y, values, at) {
      for (let j = 0, p = 4 * x * columns, q = (4 * y + 2) * columns; j < columns; j++, p++, q++) {
        values[at + j] =
          separable[p] * separable[q] + separable[p + columns] * separable[q + columns];
      }
    },
  };
}

/** Columns 2j and 2j + 1 are the real and imaginary parts of H₀(k|x − pⱼ|). */
export function lineBasis(
  positions: Point[],
  { omega, decay }: Wavenumber,
  size: number,
): WaveBasis {
  const cells = Float64Array.from(positions.flat(), (p) => (p + 0.5) * (size - 1));
  const kappa = omega / (size - 1);
  const columns = padToTile(cells.length);
  const hankel = hankelRay(decay);
  return {
    columns,
    write(x, y, values, at) {
      for (let j = 0; j < cells.length; j += 2) {
        const dx = x - cells[j];
        const dy = y - cells[j + 1];
        const distance = Math.max(Math.sqrt(dx * dx + dy * dy), SELF_DISTANCE);
        hankel.write(kappa * distance, values, at + j);
      }
      for (let j = cells.length; j < columns; j++) values[at + j] = 0;
    },
  };
}

/** Gives the waves at the node (x, y) as [wave, re/im], in an array that its next call reuses. */
export function waveSampler(
  waves: WaveSet,
  wavenumber: Wavenumber,
  size: number,
): (x: number, y: number) => Float64Array {
  const basis =
    'angles' in waves
      ? planeBasis(waves.angles, wavenumber, size)
      : lineBasis(waves.positions, wavenumber, size);
  const amplitudes = Float64Array.from(waves.amplitudes.flat());
  const row = new Float64Array(basis.columns);
  const values = row.subarray(0, amplitudes.length);
  return (x, y) => {
    basis.write(x, y, row, 0);
    for (let j = 0; j < values.length; j += 2) {
      const re = row[j];
      row[j] = amplitudes[j] * re - amplitudes[j + 1] * row[j + 1];
      row[j + 1] = amplitudes[j] * row[j + 1] + amplitudes[j + 1] * re;
    }
    return values;
  };
}

/** The nodes within `cells` of a point of the domain's plane, as y · size + x. */
export function nodesNear(point: Point, cells: number, size: number): number[] {
  const [px, py] = point.map((p) => (p + 0.5) * (size - 1));
  const nodes: number[] = [];
  for (let y = Math.max(0, Math.ceil(py - cells)); y < size && y <= py + cells; y++) {
    for (let x = Math.max(0, Math.ceil(px - cells)); x < size && x <= px + cells; x++) {
      if (Math.hypot(x - px, y - py) <= cells) nodes.push(y * size + x);
    }
  }
  return nodes;
}

/**
 * Wave j is amplitude · Σ (even · column 2k + i · odd · column 2k + 1), over the terms that
 * `expand(j, term)` reports.
 */
function combine(
  basis: WaveBasis,
  amplitudes: Complex[],
  expand: (j: number, term: (k: number, even: number, odd: number) => void) => void,
): Waves {
  const stride = padToTile(amplitudes.length);
  const weights = new Float64Array(2 * basis.columns * stride);
  amplitudes.forEach(([re, im], j) =>
    expand(j, (k, even, odd) => {
      const at = 4 * k * stride + j;
      weights[at] = even * re;
      weights[at + stride] = even * im;
      weights[at + 2 * stride] = -odd * im;
      weights[at + 3 * stride] = odd * re;
    }),
  );
  return { basis, count: amplitudes.length, weights };
}

/** Identifies an angle modulo `period`, to well within float32's precision. */
function angleKey(angle: number, period: number): number {
  const steps = 2 ** 31;
  return ((Math.round((angle / period) * steps) % steps) + steps) % steps;
}

/** Modes of order m weigh J_m(`reach`), which dies off within a few cube roots past its argument. */
export function modesWithin(reach: number): number {
  return reach + 3.5 * Math.cbrt(reach) + 1;
}

/** How many evenly spread axes interpolate every plane wave within `radius` of the centre. */
function axesNeeded(omega: number, radius: number): number {
  return 4 * Math.ceil(modesWithin(omega * radius) / 4);
}

/** Trigonometric interpolation: the weight of a sample `offset` away, among 2·axes around the circle. */
function cardinal(offset: number, axes: number): number {
  const tangent = Math.tan(offset / 2);
  return Math.abs(tangent) < 1e-7 ? 1 : Math.sin(axes * offset) / (2 * axes * tangent);
}

/** Expresses sets of waves in the smallest bases that serve a medium, and remembers them. */
export class WaveExpander {
  private readonly axes = new Map<number, { index: number; angle: number }>();
  private readonly known = new Map<number, Waves[]>();

  constructor(
    private readonly sets: WaveSet[],
    private readonly wavenumber: Wavenumber,
    private readonly size: number,
  ) {
    for (const angle of sets.flatMap((set) => ('angles' in set ? set.angles : []))) {
      if (!this.axes.has(this.axisKey(angle)))
        this.axes.set(this.axisKey(angle), { index: this.axes.size, angle });
    }
  }

  /** Without loss, opposite plane waves are conjugates, so one axis serves both. */
  private axisKey(angle: number): number {
    return angleKey(angle, this.wavenumber.decay ? 2 * Math.PI : Math.PI);
  }

  /** The sets' waves, valid within `radius` of the centre. Plane waves share one basis. */
  within(radius: number): Waves[] {
    const { omega, decay } = this.wavenumber;
    const count = Math.min(decay ? Infinity : axesNeeded(omega, radius), this.axes.size);
    if (!this.known.has(count)) this.known.set(count, this.expand(count));
    return this.known.get(count)!;
  }

  private expand(count: number): Waves[] {
    const { axes, wavenumber, size } = this;
    const exact = count === axes.size;
    const angles = exact
      ? [...axes.values()].map(({ angle }) => angle)
      : Array.from({ length: count }, (_, k) => (Math.PI * k) / count);
    const plane = planeBasis(angles, wavenumber, size);
    return this.sets.map((set) => {
      if ('positions' in set) {
        return combine(lineBasis(set.positions, wavenumber, size), set.amplitudes, (j, term) =>
          term(j, 1, 1),
        );
      }
      return combine(plane, set.amplitudes, (j, term) => {
        const angle = set.angles[j];
        if (exact) {
          const axis = axes.get(this.axisKey(angle))!;
          return term(axis.index, 1, Math.sign(Math.cos(angle - axis.angle)));
        }
        for (let k = 0; k < count; k++) {
          const along = cardinal(angle - angles[k], count);
          const against = cardinal(angle - angles[k] - Math.PI, count);
          term(k, along + against, along - against);
        }
      });
    });
  }
}
