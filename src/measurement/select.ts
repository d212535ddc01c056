// Some of a measurement's frequencies.
import { checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import { bandOf } from '../core/geometry.js';
import type { Measurement } from '../core/types.js';

/** Files keep frequencies in float32, or print them to few digits. */
const TOLERANCE = 1e-5;

/** Where each of `wanted` stands in `frequencies`. `subject` has them. */
export function findFrequencies(
  frequencies: number[],
  wanted: number[],
  option: string,
  subject: string,
): number[] {
  return wanted.map((frequency) => {
    const gaps = frequencies.map((other) => Math.abs(other / frequency - 1));
    const nearest = gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
    if (gaps[nearest] <= TOLERANCE) return nearest;
    throw badOption(
      option,
      `${subject} has no frequency ${frequency}. The nearest is ${frequencies[nearest]}.`,
    );
  });
}

/** Each once, in the order of `frequencies`. */
export function selectedPositions(frequencies: number[], select: number[]): number[] {
  if (!Array.isArray(select) || select.length === 0)
    throw badOption('select', 'select must list at least one frequency.');
  for (const frequency of select) checkPositive('Each frequency of select', frequency);
  return [...new Set(findFrequencies(frequencies, select, 'select', 'The measurement'))].sort(
    (a, b) => a - b,
  );
}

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
