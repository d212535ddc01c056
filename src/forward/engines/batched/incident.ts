// The small tables from which a kernel computes incident waves.
import type { Point } from '../../../core/types.js';
import { times, wave } from '../../../numerics/complex.js';
import type { Arena } from '../../../wasm/arena.js';
import { hankelRay } from '../../hankel0.js';
import { padToTile } from '../../multifrontal/dissection.js';
import { nodesNear, type Wavenumber, waveSampler, type WaveSet } from '../../waves.js';

/** Cubics at this spacing err by about 1e-5 at six nodes a wavelength. */
const KNOTS_PER_CELL = 8;
/** Nearer to a line source than this many cells, the table misses its logarithm. */
const NEAR_CELLS = 3;
/** No node is further from the centre than this many sides. */
const REACH = 0.71;

/** Gives the kernels' `Incident` record, with a column for each wave, padded to a tile. */
export type PutIncident = (arena: Arena) => number;

function planeTables(
  size: number,
  { omega, decay }: Wavenumber,
  { angles, amplitudes }: Extract<WaveSet, { angles: number[] }>,
): PutIncident {
  const columns = padToTile(angles.length);
  const factors = new Float32Array(4 * size * columns);
  angles.forEach((angle, j) => {
    for (let i = 0; i < 2 * size; i++) {
      const phase =
        omega * (i < size ? Math.cos(angle) : Math.sin(angle)) * ((i % size) / (size - 1) - 0.5);
      const value = times(i < size ? amplitudes[j] : [1, 0], wave([phase, decay * phase]));
      factors[2 * i * columns + j] = value[0];
      factors[(2 * i + 1) * columns + j] = value[1];
    }
  });
  return (arena) => arena.put(Int32Array.of(columns, size, arena.put(factors), 0, 0, 0, 0));
}

/** H₀ from knot `first` to knot `end`, each `step` radians on, as [knot, re/im, power]. */
function hankelCubics(first: number, end: number, step: number, decay: number): Float32Array {
  const hankel = hankelRay(decay);
  const samples = new Float64Array(2 * (end - first + 3));
  for (let i = 0; 2 * i < samples.length; i++)
    hankel.write(step * Math.max(first + i - 1, 1), samples, 2 * i);
  const cubics = new Float32Array(8 * (end - first));
  for (let i = 0; 4 * i < cubics.length; i++) {
    const [before, from, to, after] = [samples[i], samples[i + 2], samples[i + 4], samples[i + 6]];
    cubics[4 * i] = from;
    cubics[4 * i + 1] = to - from / 2 - before / 3 - after / 6;
    cubics[4 * i + 2] = (before + to) / 2 - from;
    cubics[4 * i + 3] = (after - before) / 6 + (from - to) / 2;
  }
  return cubics;
}

/** The kernel's `sources` and `table`. Sources at about the same distance share a stretch of the table. */
function distanceTables(
  size: number,
  { omega, decay }: Wavenumber,
  { positions, amplitudes }: Extract<WaveSet, { positions: Point[] }>,
): { sources: Float32Array; table: Float32Array } {
  const side = KNOTS_PER_CELL * (size - 1);
  const reach = Math.ceil(REACH * side) + 1;
  const span = 2 * reach + side / 4 + 1;
  const stretches = new Map<number, number>();
  const sources = new Float32Array(7 * padToTile(positions.length));
  for (let j = 0; j < sources.length / 7; j++) {
    const [x, y] = (positions[j] ?? positions[0]).map((p) => p * side);
    // A source at the very centre would divide zero by zero there.
    const distance = Math.max(Math.hypot(x, y), 1e-6);
    const first = (Math.floor((4 * distance) / side) * side) / 4 - reach;
    if (!stretches.has(first)) stretches.set(first, stretches.size * span);
    const whole = stretches.get(first)! + Math.floor(distance) - first;
    [x, y, distance, distance % 1, whole, ...(amplitudes[j] ?? [0, 0])].forEach(
      (value, i) => (sources[7 * (j & ~7) + 8 * i + (j & 7)] = value),
    );
  }
  const table = new Float32Array(8 * span * stretches.size);
  for (const [first, at] of stretches)
    table.set(hankelCubics(first, first + span, omega / side, decay), 8 * at);
  return { sources, table };
}

function lineTables(
  size: number,
  wavenumber: Wavenumber,
  waves: Extract<WaveSet, { positions: Point[] }>,
): PutIncident {
  const columns = padToTile(waves.positions.length);
  const { sources, table } = distanceTables(size, wavenumber, waves);
  const near = [...new Set(waves.positions.flatMap((point) => nodesNear(point, NEAR_CELLS, size)))];
  const rows = new Float32Array(2 * columns * near.length);
  const sample = waveSampler(waves, wavenumber, size);
  near.forEach((node, i) =>
    sample(node % size, Math.floor(node / size)).forEach(
      (value, j) => (rows[(2 * i + (j & 1)) * columns + (j >> 1)] = value),
    ),
  );
  return (arena) => {
    const [exact, first] = [near.length && arena.zeros(size ** 2), arena.put(rows)];
    near.forEach((node, i) => (arena.i32(exact, size ** 2)[node] = first + 8 * columns * i));
    return arena.put(
      Int32Array.of(columns, size, 0, arena.put(sources), arena.put(table), KNOTS_PER_CELL, exact),
    );
  };
}

export function incidentTables(size: number, wavenumber: Wavenumber, waves: WaveSet): PutIncident {
  return 'angles' in waves
    ? planeTables(size, wavenumber, waves)
    : lineTables(size, wavenumber, waves);
}
