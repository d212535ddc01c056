// The outline that fits the data best, by Gauss-Newton steps from a circle, with the lowest frequency first.
import { evenlyChosen } from '../../core/arrays.js';
import { measuredPairs, nodeCoordinates } from '../../core/geometry.js';
import { breathe } from '../../core/task.js';
import type { Point, RigMeasurement } from '../../core/types.js';
import { wavenumberOf } from '../../forward/background.js';
import { masked } from '../../measurement/pairs.js';
import { withFewerSources, withFrequencies } from '../../measurement/select.js';
import { innerProduct } from '../../numerics/complex-vectors.js';
import { solveNormalEquations } from '../../numerics/conjugate-gradient.js';
import { combined, dot } from '../../numerics/vectors.js';
import { calibratedBy } from '../score/index.js';
import { dataOfObstacle, type Obstacle, radiusAt, wavesOf } from './scattering.js';

const ENOUGH = { sources: 12, frequencies: 3 };
/** Of the radius. They give a rectangle with rounded corners. */
const HIGHEST_HARMONIC = 4;
/** Circles from which to start, as shares of the domain's side. */
const RADII = [0.03, 0.06, 0.1, 0.15, 0.2, 0.26, 0.33, 0.41];
const SEARCH_NODES = 21;
const MOST_STEPS = 8;
/** A step that leaves more than this share of the misfit is the last. */
const LEAST_PROGRESS = 0.97;
/** An outline that misses the lower frequencies by this much will not fit the higher ones. */
const HOPELESS_MISFIT = 0.5;

/** Each frequency's residual over its data's norm, so that its own norm is the root-mean-square misfit. */
function residualOf(obstacle: Obstacle, measurement: RigMeasurement): Float32Array {
  const [measured, { length }] = [measuredPairs(measurement), measurement.frequencies];
  const predicted = dataOfObstacle(obstacle, measurement);
  const data = masked(calibratedBy(measurement, predicted).data, measured);
  const residual = combined(masked(predicted, measured), -1, data);
  for (let at = 0; at < data.length; at += 2 * measured.length) {
    const [given, band] = [data, residual].map((all) => all.subarray(at, at + 2 * measured.length));
    const norm = Math.sqrt(length * dot(given, given));
    band.set(band.map((value) => value / norm));
  }
  return residual;
}

/** The centre of the back-projection of a measurement with one frequency. */
function centreOf(measurement: RigMeasurement): Point {
  const { rig, frequencies } = measurement;
  const data = masked(measurement.data, measuredPairs(measurement));
  const k = wavenumberOf(rig, frequencies[0]);
  const [sources, receivers] = [rig.sources, rig.receivers].map((all) => wavesOf(all, k));
  const nodes = nodeCoordinates(SEARCH_NODES, rig.domain);
  let [sumX, sumY, total] = [0, 0, 0];
  for (const y of nodes.y)
    for (const x of nodes.x) {
      const [from, to] = [sources, receivers].map((waves) =>
        Float64Array.from(waves.flatMap((wave) => wave([x, y]))),
      );
      const rows = sources.flatMap((_, s) =>
        innerProduct(data.subarray(s * to.length, (s + 1) * to.length), to),
      );
      const image = Math.hypot(...innerProduct(Float64Array.from(rows), from));
      const weight = (image ** 2 / (dot(from, from) * dot(to, to))) ** 2;
      [sumX, sumY, total] = [sumX + weight * x, sumY + weight * y, total + weight];
    }
  return [sumX / total || 0, sumY / total || 0];
}

export interface Fitted extends Obstacle {
  misfit: number;
}

async function refined(
  start: Obstacle,
  measurement: RigMeasurement,
  signal?: AbortSignal,
): Promise<Fitted> {
  const side = measurement.rig.domain?.side ?? 1;
  const isOutline = (shape: number[]): boolean =>
    Array.from({ length: 32 }, (_, i) => radiusAt(shape, (i * Math.PI) / 16)).every(
      (radius) => radius > shape[2] / 4 && radius < side,
    );
  const at = (shape: number[]) => {
    const residual = residualOf({ ...start, shape }, measurement);
    return { shape, residual, misfit: Math.sqrt(dot(residual, residual)) };
  };
  let best = at(start.shape);
  for (let done = 0; done < MOST_STEPS; done++) {
    await breathe(signal);
    const { shape, residual, misfit } = best;
    const nudge = 1e-3 * shape[2];
    const slopes = shape.map((value, i) =>
      combined(at(shape.with(i, value + nudge)).residual, -1, residual),
    );
    const gram = slopes.map((a) => Float32Array.from(slopes, (b) => dot(a, b)));
    const { solution } = await solveNormalEquations(
      {
        apply: (values) => Float32Array.from(gram, (row) => dot(row, values)),
        precondition: (values) => values.slice(),
        shift: 1e-3 * gram[2][2],
      },
      Float32Array.from(slopes, (slope) => -dot(slope, residual)),
      'outline',
      { signal },
    );
    for (let share = 1; share > 0.1 && best.misfit === misfit; share /= 3) {
      const moved = shape.map((value, i) => value + share * nudge * solution[i]);
      const next = isOutline(moved) && at(moved);
      if (next && next.misfit < misfit) best = next;
    }
    if (!(best.misfit < LEAST_PROGRESS * misfit)) break;
  }
  return { hard: start.hard, shape: best.shape, misfit: best.misfit };
}

export async function fitObstacle(given: RigMeasurement, signal?: AbortSignal): Promise<Fitted> {
  const few = withFewerSources(given, ENOUGH.sources);
  const ascending = [...few.frequencies.keys()].sort(
    (a, b) => few.frequencies[a] - few.frequencies[b],
  );
  const positions = evenlyChosen(ascending, ENOUGH.frequencies);
  const lowest = withFrequencies(few, positions.slice(0, 1));
  const [centre, side] = [centreOf(lowest), few.rig.domain?.side ?? 1];
  const circles = [false, true].flatMap((hard) =>
    RADII.map((share) => {
      const circle = { hard, shape: [...centre, share * side] };
      const residual = residualOf(circle, lowest);
      return { ...circle, misfit: dot(residual, residual) || Infinity };
    }),
  );
  let best = await refined(circles.sort((a, b) => a.misfit - b.misfit)[0], lowest, signal);
  best.shape.push(...Array<number>(2 * (HIGHEST_HARMONIC - 1)).fill(0));
  for (let count = 1; count <= positions.length && best.misfit < HOPELESS_MISFIT; count++)
    best = await refined(best, withFrequencies(few, positions.slice(0, count)), signal);
  return best;
}
