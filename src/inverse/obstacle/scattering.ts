// Scattering by an impenetrable object, by the method of fundamental solutions: line sources within the
// outline are given the strengths that cancel the incident wave on it.
import { rigCounts } from '../../core/geometry.js';
import type { Point, Rig } from '../../core/types.js';
import { wavenumberOf } from '../../forward/background.js';
import { hankel0 } from '../../forward/hankel0.js';
import { type Complex, minus, over, scaled, times, wave } from '../../numerics/complex.js';
import { addMultiple, innerProduct } from '../../numerics/complex-vectors.js';
import { orthonormalise } from '../../numerics/decompositions.js';

export interface Obstacle {
  /** The centre's x and y, the mean radius, and then the cosine and sine of each harmonic of the radius from the second on. */
  shape: number[];
  /** The wave's slope vanishes on it, as for TE waves on a metal or sound on a rigid body. Otherwise the wave itself does. */
  hard: boolean;
}

/** The line sources stand on the outline shrunk by this. */
const INSET = 0.7;
/** Line sources beyond two for each radian round the outline. */
const SPARE_SOURCES = 14;
/** In radians, on either side of the outline, for the slope. */
const SLOPE_STEP = 1e-2;

export function radiusAt([, , mean, ...harmonics]: number[], angle: number): number {
  return harmonics.reduce(
    (radius, weight, i) => radius + weight * (i % 2 ? Math.sin : Math.cos)((2 + (i >> 1)) * angle),
    mean,
  );
}

function pointAt(shape: number[], angle: number, share = 1): Point {
  const radius = share * radiusAt(shape, angle);
  return [shape[0] + radius * Math.cos(angle), shape[1] + radius * Math.sin(angle)];
}

type Wave = (point: Point) => Complex;

const lineWave =
  (k: Complex, [u, v]: Point): Wave =>
  ([x, y]) =>
    times([0, 1 / 4], hankel0(scaled(k, Math.hypot(x - u, y - v))));

/** The wave that each source sends, or what each receiver reads of a line source at a point. */
export function wavesOf(elements: Rig['sources' | 'receivers'], k: Complex): Wave[] {
  if ('positions' in elements) return elements.positions.map((point) => lineWave(k, point));
  const [sign, gain]: [number, Complex] =
    elements.kind === 'plane' ? [1, [1, 0]] : [-1, over([1, 0], times(k, k))];
  return (elements as { angles: number[] }).angles.map(
    (angle) =>
      ([x, y]) =>
        times(gain, wave(scaled(k, sign * (x * Math.cos(angle) + y * Math.sin(angle))))),
  );
}

/** What must vanish at each of `count` points of the outline, as a function of a wave. */
function conditionsOn({ shape, hard }: Obstacle, count: number, step: number) {
  const conditions = Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count;
    const [x, y] = pointAt(shape, angle);
    if (!hard) return (field: Wave) => field([x, y]);
    const [dx, dy] = minus(pointAt(shape, angle + 1e-4), pointAt(shape, angle - 1e-4));
    const [nx, ny] = scaled([dy, -dx], step / Math.hypot(dx, dy));
    return (field: Wave) => minus(field([x + nx, y + ny]), field([x - nx, y - ny]));
  });
  return (field: Wave): Float64Array => Float64Array.from(conditions.flatMap((at) => at(field)));
}

function bandOfObstacle(obstacle: Obstacle, rig: Rig, k: Complex, data: Float32Array): void {
  const { shape } = obstacle;
  const count = Math.ceil(2 * k[0] * shape[2]) + SPARE_SOURCES;
  const inner = Array.from({ length: count }, (_, j) =>
    pointAt(shape, (2 * Math.PI * j) / count, INSET),
  );
  const onOutline = conditionsOn(obstacle, 2 * count, SLOPE_STEP / k[0]);
  const basis = inner.map((point) => onOutline(lineWave(k, point)));
  const triangle = orthonormalise(basis);
  const receivers = wavesOf(rig.receivers, k);
  // What the receivers read of each orthonormal combination of the line sources.
  const readings: Float64Array[] = [];
  inner.forEach((point, j) => {
    const reading = Float64Array.from(receivers.flatMap((receiver) => receiver(point)));
    readings.forEach((earlier, q) =>
      addMultiple(reading, -triangle[j][2 * q], -triangle[j][2 * q + 1], earlier),
    );
    readings.push(reading.map((value) => value / triangle[j][2 * j]));
  });
  wavesOf(rig.sources, k).forEach((source, s) => {
    const [incident, row] = [onOutline(source), new Float64Array(2 * receivers.length)];
    basis.forEach((vector, q) =>
      addMultiple(row, ...scaled(innerProduct(incident, vector), -1), readings[q]),
    );
    data.set(row, s * row.length);
  });
}

/** The scattered fields, [frequency, source, receiver, re/im]. */
export function dataOfObstacle(
  obstacle: Obstacle,
  { rig, frequencies }: { rig: Rig; frequencies: number[] },
): Float32Array {
  const { sources, receivers } = rigCounts(rig);
  const length = 2 * sources * receivers;
  const data = new Float32Array(frequencies.length * length);
  frequencies.forEach((frequency, f) =>
    bandOfObstacle(obstacle, rig, wavenumberOf(rig, frequency), data.subarray(f * length)),
  );
  return data;
}
