// A network's ring from data that hold it in another form: as a rig, in other units or order, or with more angles.
import { bandOf, isRing, measuredPairs } from '../core/geometry.js';
import type { Measurement, Rig } from '../core/types.js';
import { isLossy, wavenumberOf } from '../forward/background.js';
import { rigOf } from '../forward/rig.js';
import { frequencyPositions, refuseUnknowns } from './input.js';
import type { Problem } from './types.js';

/** Of a side of the domain, of a radian, or of a value. Files round positions, often to five digits. */
export const RIG_TOLERANCE = 2e-4;

/** Undefined unless they stand at equal steps round a circle about the origin, in any order. */
function circleOf(
  elements: Rig['sources' | 'receivers'],
): { angles: number[]; radius: number } | undefined {
  if (elements.kind === 'sinogram') return undefined;
  const [angles, radii] =
    'angles' in elements
      ? [elements.angles, [Infinity]]
      : [
          elements.positions.map(([x, y]) => Math.atan2(y, x)),
          elements.positions.map((point) => Math.hypot(...point)),
        ];
  const { length } = angles;
  const step = (2 * Math.PI) / length;
  const places = angles.map((angle) => (angle - angles[0]) / step);
  const isCircle =
    places.every((place) => Math.abs(place - Math.round(place)) * step < RIG_TOLERANCE) &&
    new Set(places.map((place) => ((Math.round(place) % length) + length) % length)).size ===
      length &&
    !radii.some((radius) => Math.abs(radius / radii[0] - 1) > RIG_TOLERANCE);
  return isCircle ? { angles, radius: radii[0] } : undefined;
}

/** [to, from]: trigonometric interpolation at the angles 2πj / count. */
function interpolation(angles: number[], count: number): Float64Array[] {
  const { length } = angles;
  return Array.from({ length: count }, (_, j) =>
    Float64Array.from(angles, (angle) => {
      const half = (Math.PI * j) / count - angle / 2;
      if (Math.abs(Math.sin(half)) < 1e-9) return 1;
      return Math.sin(length * half) / (length * (length % 2 ? Math.sin(half) : Math.tan(half)));
    }),
  );
}

/** From [row, column, re/im] to [new column, row, re/im]. */
function resampleColumns(values: ArrayLike<number>, weights: Float64Array[]): Float64Array {
  const columns = weights[0].length;
  const rows = values.length / (2 * columns);
  return new Float64Array(2 * weights.length * rows).map((_, i) => {
    const [row, ofColumn] = [(i >> 1) % rows, weights[Math.floor((i >> 1) / rows)]];
    let sum = 0;
    for (let column = 0; column < columns; column++)
      sum += ofColumn[column] * values[2 * (row * columns + column) + (i & 1)];
    return sum;
  });
}

/** Any other measurement is returned as it is, for the network to refuse. */
export function toOwnRing(problem: Problem, measurement: Measurement): Measurement {
  refuseUnknowns(measurement);
  if (isRing(measurement) && measurement.angles <= problem.angles) return measurement;
  const rig = rigOf(measurement);
  const { side = 1, centre = [0, 0] } = rig.domain ?? {};
  const [sources, receivers] = [rig.sources, rig.receivers].map(circleOf);
  const isPlain =
    !isLossy(rig) &&
    rig.polarization !== 'TE' &&
    Math.hypot(...centre) < RIG_TOLERANCE * side &&
    measuredPairs(measurement).every(Boolean);
  if (!isPlain || sources?.radius !== Infinity || !receivers) return measurement;
  const waves = measurement.frequencies.map(
    (frequency) => (wavenumberOf(rig, frequency)[0] * side) / (2 * Math.PI),
  );
  const positions = frequencyPositions(problem, { frequencies: waves });
  const { angles, frequencies } = problem;
  if (positions.includes(-1) || Math.min(sources.angles.length, receivers.angles.length) < angles)
    return measurement;

  const [down, across] = [sources, receivers].map((set) => interpolation(set.angles, angles));
  // A far field is an integral over the domain.
  const scale = receivers.radius === Infinity ? side ** -2 : 1;
  const data = new Float32Array(2 * frequencies.length * angles ** 2);
  positions.forEach((position, f) => {
    const band = resampleColumns(resampleColumns(bandOf(measurement, position), across), down);
    data.set(
      band.map((value) => scale * value),
      f * band.length,
    );
  });
  return { frequencies, angles, radius: receivers.radius / side, data };
}
