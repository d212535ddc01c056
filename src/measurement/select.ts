// Some of a measurement's frequencies, or of its sources.
import { checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import { bandOf, rigCounts } from '../core/geometry.js';
import type { Measurement, RigMeasurement } from '../core/types.js';

/** Files keep frequencies in float32, or print them to few digits. */
const TOLERANCE = 1e-5;

/** With more frequencies than this, a sweep is thinned for an inversion, and is wide enough for delay-and-sum. */
export const LONG_SWEEP = 32;

/** With more frequencies than this, or one this close, the nearest is what was meant. */
const NEAREST = { sweep: 12, gap: 0.02 };

/** Where each of `wanted` stands in `frequencies`. `subject` has them. */
export function findFrequencies(
  frequencies: number[],
  wanted: number[],
  option: string,
  subject: string,
  isNear = (_frequency: number, gap: number): boolean => gap <= TOLERANCE,
): number[] {
  return wanted.map((frequency) => {
    const gaps = frequencies.map((other) => Math.abs(other / frequency - 1));
    const nearest = gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
    if (isNear(frequency, gaps[nearest])) return nearest;
    throw badOption(
      option,
      `${subject} has no frequency ${frequency}. The nearest is ${frequencies[nearest]}.`,
    );
  });
}

export const isSameFrequency = (a: number, b: number): boolean => Math.abs(a / b - 1) <= TOLERANCE;

/** The nearest to each of `select`, in its order. */
export function nearestPositions(frequencies: number[], select: number[]): number[] {
  if (!Array.isArray(select) || select.length === 0)
    throw badOption('select', 'select must list at least one frequency, or be "auto" or "all".');
  for (const frequency of select) checkPositive('Each frequency of select', frequency);
  const inSweep = (frequency: number): boolean =>
    frequencies.length > NEAREST.sweep &&
    frequencies.some((other) => other < frequency) &&
    frequencies.some((other) => other > frequency);
  return findFrequencies(
    frequencies,
    select,
    'select',
    'The measurement',
    (frequency, gap) => gap <= NEAREST.gap || inSweep(frequency),
  );
}

/** Each once, in the order of `frequencies`. */
export const selectedPositions = (frequencies: number[], select: number[]): number[] =>
  [...new Set(nearestPositions(frequencies, select))].sort((a, b) => a - b);

export function withFrequencies<M extends Measurement>(measurement: M, positions: number[]): M {
  const { frequencies, incident } = measurement;
  const { length } = bandOf(measurement, 0);
  function part(data: Float32Array): Float32Array {
    const kept = new Float32Array(positions.length * length);
    positions.forEach((f, i) => kept.set(bandOf({ frequencies, data }, f), i * length));
    return kept;
  }
  return {
    ...measurement,
    frequencies: positions.map((f) => frequencies[f]),
    data: part(measurement.data),
    ...(incident && { incident: part(incident) }),
  };
}

/** At most `most` of its sources, evenly chosen. */
export function withFewerSources(measurement: RigMeasurement, most: number): RigMeasurement {
  const { rig, data, incident, measured } = measurement;
  const { sources: count, receivers } = rigCounts(rig);
  if (count <= most) return measurement;
  const kept = new Set(Array.from({ length: most }, (_, i) => Math.floor((i * count) / most)));
  const isKept = (width: number) => (_: unknown, i: number) =>
    kept.has(Math.floor(i / width) % count);
  const sources =
    rig.sources.kind === 'plane'
      ? { ...rig.sources, angles: rig.sources.angles.filter(isKept(1)) }
      : { ...rig.sources, positions: rig.sources.positions.filter(isKept(1)) };
  return {
    ...measurement,
    rig: { ...rig, sources },
    data: data.filter(isKept(2 * receivers)),
    ...(incident && { incident: incident.filter(isKept(2 * receivers)) }),
    ...(measured && { measured: measured.filter(isKept(receivers)) }),
  };
}
