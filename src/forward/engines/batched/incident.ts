// Incident waves for the solver's rows. A kernel writes them anew for each solve, from small tables,
// since storing them would take as much memory as the fields.
import type { Point } from '../../../core/types.js';
import { times, wave } from '../../../numerics/complex.js';
import { hankelRay } from '../../hankel0.js';
import { padToTile } from '../../multifrontal/dissection.js';
import type { HelmholtzGrid } from '../../multifrontal/grid.js';
import type { Sweep } from '../../multifrontal/sweep.js';
import { nodesNear, sliceWaves, type Wavenumber, waveSampler, type WaveSet } from '../../waves.js';

/** Cubics at this spacing err by about 1e-5 at six nodes a wavelength. */
const KNOTS_PER_CELL = 8;
/** Nearer to a line source than this many cells, the table misses its logarithm. */
const NEAR_CELLS = 3;
/** No node is further from the centre than this many sides. */
const REACH = 0.71;

/** Fills the domain's rows of a sweep that has a column for each wave, padded to a tile. */
export type WriteIncident = (sweep: Sweep) => void;

function planeWriter(
  { arena, kernels, size, rowOfNode }: HelmholtzGrid,
  { omega, decay }: Wavenumber,
  { angles, amplitudes }: Extract<WaveSet, { angles: number[] }>,
): WriteIncident {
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
  return ({ wide, rows }) =>
    arena.scoped(() =>
      kernels.writePlaneWaves(wide, rows, columns, rowOfNode, size, arena.put(factors)),
    );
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
function lineTables(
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
      (value, i) => (sources[7 * (j & ~3) + 4 * i + (j & 3)] = value),
    );
  }
  const table = new Float32Array(8 * span * stretches.size);
  for (const [first, at] of stretches)
    table.set(hankelCubics(first, first + span, omega / side, decay), 8 * at);
  return { sources, table };
}

function lineWriter(
  { arena, kernels, size, rowOfNode }: HelmholtzGrid,
  wavenumber: Wavenumber,
  waves: Extract<WaveSet, { positions: Point[] }>,
): WriteIncident {
  const columns = padToTile(waves.positions.length);
  const { sources, table } = lineTables(size, wavenumber, waves);
  const exact = waves.positions.flatMap((point, column) => {
    const sample = waveSampler(sliceWaves(waves, column, column + 1), wavenumber, size);
    return nodesNear(point, NEAR_CELLS, size).map((node) => {
      const [re, im] = sample(node % size, Math.floor(node / size));
      return { at: 2 * columns * arena.i32(rowOfNode, size ** 2)[node] + column, re, im };
    });
  });
  return (sweep) =>
    arena.scoped(() => {
      const { wide, rows, valueBytes } = sweep;
      const tables = [arena.put(sources), arena.put(table)] as const;
      kernels.writeLineWaves(wide, rows, columns, rowOfNode, size, ...tables, KNOTS_PER_CELL);
      for (const { at, re, im } of exact) {
        const values = sweep.view(rows + at * valueBytes, columns + 1);
        [values[0], values[columns]] = [re, im];
      }
    });
}

export function incidentWriter(
  grid: HelmholtzGrid,
  wavenumber: Wavenumber,
  waves: WaveSet,
): WriteIncident {
  return 'angles' in waves
    ? planeWriter(grid, wavenumber, waves)
    : lineWriter(grid, wavenumber, waves);
}
