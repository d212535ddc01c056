// Interpolation weights from a polar grid to the medium's nodes.
import type { Problem } from '../types.js';
import type { ResamplingTable } from './resample-kernel.js';

export interface PolarGrid {
  /** At 2πj / angles. */
  angles: number;
  /** At firstRadius + i · radiusStep. Negative radii give the centre a full stencil. */
  radii: number;
  firstRadius: number;
  radiusStep: number;
  /**
   * `quadratic` is Lagrange's on three nodes each way. `band-limited` uses six, and is good to
   * about 1% for waves with four nodes a period.
   */
  interpolation: 'quadratic' | 'band-limited';
}

export function paperGrid(n: number): PolarGrid {
  return { angles: n, radii: n, firstRadius: 0, radiusStep: 0.5 / n, interpolation: 'quadratic' };
}

/** A grid with four nodes to the shortest period in a back-projection, which is half a wavelength. */
export function unaliasedGrid({ angles, frequencies }: Problem): PolarGrid {
  const highest = Math.max(...frequencies);
  const radii = 4 * Math.ceil(highest + 1);
  // Two radii lie below zero, for the interpolation's stencil.
  const radiusStep = 0.5 / (radii - 4);
  return {
    // A multiple of the data's angles keeps the layer equivariant under each of their rotations.
    angles: angles * Math.ceil((24 * highest) / angles),
    radii,
    firstRadius: -2 * radiusStep,
    radiusStep,
    interpolation: 'band-limited',
  };
}

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

/** The weights of nodes 0 … taps − 1 for a point at `position`. */
type Rule = { taps: number; weights(position: number): number[] };

const QUADRATIC: Rule = {
  taps: 3,
  weights: (t) => [((t - 1) * (t - 2)) / 2, t * (2 - t), (t * (t - 1)) / 2],
};

/** Least squares over all waves up to half the Nyquist frequency. */
function bandLimitedRule(): Rule {
  const nodes = [0, 1, 2, 3, 4, 5];
  const correlation = (distance: number): number => sinc(distance / 2);
  // Gauss-Jordan inversion; the matrix is positive definite.
  const rows = nodes.map((i) => [
    ...nodes.map((j) => correlation(i - j)),
    ...nodes.map((j) => +(i === j)),
  ]);
  for (const i of nodes) {
    rows[i] = rows[i].map((value) => value / rows[i][i]);
    for (const j of nodes)
      if (j !== i) rows[j] = rows[j].map((value, c) => value - rows[j][i] * rows[i][c]);
  }
  return {
    taps: nodes.length,
    weights(position) {
      const target = nodes.map((j) => correlation(position - j));
      return rows.map((row) =>
        target.reduce((sum, value, j) => sum + value * row[nodes.length + j], 0),
      );
    },
  };
}

/** Pixels farther than 0.5 from the centre, the square's corners, get zero. */
export function resamplingTable(grid: PolarGrid, size: number): ResamplingTable {
  const rule = grid.interpolation === 'quadratic' ? QUADRATIC : bandLimitedRule();
  const { taps } = rule;
  const nodes = new Int32Array(size * size * taps).fill(-1);
  const weights = new Float32Array(2 * nodes.length);
  const firstTap = (position: number): number => Math.ceil(position - taps / 2);
  for (let pixel = 0; pixel < size * size; pixel++) {
    const x = (pixel % size) / (size - 1) - 0.5;
    const y = Math.floor(pixel / size) / (size - 1) - 0.5;
    if (Math.hypot(x, y) > 0.5) continue;
    const angle = (Math.atan2(y, x) / (2 * Math.PI) + 1) * grid.angles;
    const radius = (Math.hypot(x, y) - grid.firstRadius) / grid.radiusStep;
    const firstAngle = firstTap(angle);
    const firstRadius = Math.max(0, Math.min(firstTap(radius), grid.radii - taps));
    for (let tap = 0; tap < taps; tap++) {
      nodes[pixel * taps + tap] = ((firstAngle + tap) % grid.angles) * grid.radii + firstRadius;
    }
    weights.set(rule.weights(angle - firstAngle), 2 * pixel * taps);
    weights.set(rule.weights(radius - firstRadius), (2 * pixel + 1) * taps);
  }
  return { nodeCount: grid.angles * grid.radii, taps, nodes, weights };
}

/** The table as a sparse matrix. */
export function* resamplingEntries({
  taps,
  nodes,
  weights,
}: ResamplingTable): Generator<[pixel: number, node: number, value: number]> {
  for (const [index, first] of nodes.entries()) {
    const pixel = Math.floor(index / taps);
    for (let radial = 0; first >= 0 && radial < taps; radial++) {
      yield [
        pixel,
        first + radial,
        weights[index + pixel * taps] * weights[(2 * pixel + 1) * taps + radial],
      ];
    }
  }
}
