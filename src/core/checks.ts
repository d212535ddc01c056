// Argument checks shared by the public functions.
import { elementCount } from './arrays.js';
import { badOption, InputError } from './errors.js';
import { isRing, pairCounts } from './geometry.js';
import { MAP_NAMES } from './maps.js';
import type { Conditions, Measurement, Medium } from './types.js';

export function checkInteger(name: string, value: number, min: number, max = Infinity): void {
  if (Number.isSafeInteger(value) && value >= min && value <= max) return;
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  throw badOption(name, `${name} must be a whole number ${range}, not ${value}.`);
}

export function checkPositive(name: string, value: number): void {
  if (Number.isFinite(value) && value > 0) return;
  throw badOption(name, `${name} must be a positive number, not ${value}.`);
}

export function checkNotNegative(name: string, value: number): void {
  if (Number.isFinite(value) && value >= 0) return;
  throw badOption(name, `${name} must be 0 or more, not ${value}.`);
}

/** Infinity passes. */
export function checkNumber(name: string, value: number): void {
  if (typeof value === 'number' && !Number.isNaN(value)) return;
  throw badOption(name, `${name} must be a number, not ${value}.`);
}

export function checkChoice<T extends string>(
  name: string,
  value: string,
  choices: readonly T[],
): asserts value is T {
  if (choices.includes(value as T)) return;
  throw badOption(name, `Unknown ${name} "${value}". Use ${choices.join(', ')}.`);
}

export function checkFrequencies(frequencies: number[]): void {
  if (!Array.isArray(frequencies) || frequencies.length === 0) {
    throw new InputError('bad-option', 'frequencies must be an array of at least one number.');
  }
  for (const frequency of frequencies) checkPositive('Each frequency', frequency);
}

/** A loop that sees one array type is over ten times faster. Finite float32 values cannot overflow it. */
function sumOf(values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** Checks that `values` fills `shape` and is finite, and names the first entry that is not. */
export function checkArray(name: string, values: ArrayLike<number>, shape: number[]): void {
  const expected = elementCount(shape);
  if (values?.length !== expected) {
    throw new InputError(
      'bad-shape',
      `${name} has ${values?.length ?? 'no'} values, but its shape [${shape.join(', ')}] needs ${expected}.`,
      { shape },
    );
  }
  if (values instanceof Float32Array && Number.isFinite(sumOf(values))) return;
  for (let flat = 0; flat < expected; flat++) {
    if (Number.isFinite(values[flat])) continue;
    let stride = expected;
    const index = shape.map((extent) => Math.floor(flat / (stride /= extent)) % extent);
    const found = typeof values[flat] === 'string' ? `the text "${values[flat]}"` : values[flat];
    throw new InputError('not-finite', `${name} holds ${found} at [${index.join(', ')}].`, {
      index,
    });
  }
}

export function checkMedium(medium: Medium): void {
  checkInteger("The medium's size", medium?.size, 2);
  const shape = [medium.size, medium.size];
  checkArray('eta', medium.eta, shape);
  for (const name of MAP_NAMES.slice(1)) if (medium[name]) checkArray(name, medium[name], shape);
  const { density, displaced, relaxation, referenceFrequency } = medium;
  if (density)
    checkPositive(
      'Each density',
      density.reduce((a, b) => Math.min(a, b)),
    );
  if (!displaced && !relaxation && referenceFrequency === undefined) return;
  checkPositive("A dielectric's referenceFrequency", referenceFrequency!);
  if (density)
    throw new InputError('bad-value', 'A medium cannot be a dielectric and have a density.');
}

export function checkConditions({ tolerance, calibrate, known }: Conditions): void {
  if (tolerance !== undefined) checkPositive('tolerance', tolerance);
  if (calibrate !== undefined) checkChoice('calibrate', calibrate, ['source', 'antennas']);
  if (known !== undefined) checkMedium(known);
}

export function checkMeasurement(measurement: Measurement): void {
  checkFrequencies(measurement?.frequencies);
  if (isRing(measurement)) {
    checkInteger('angles', measurement.angles, 1);
    if (measurement.radius !== Infinity) checkPositive('radius', measurement.radius);
  }
  checkConditions(measurement);
  const { sources, receivers } = pairCounts(measurement);
  checkArray('data', measurement.data, [measurement.frequencies.length, sources, receivers, 2]);
  if (measurement.incident)
    checkArray('incident', measurement.incident, [
      measurement.frequencies.length,
      sources,
      receivers,
      2,
    ]);
  if (!isRing(measurement) && measurement.measured) {
    checkArray('measured', measurement.measured, [sources, receivers]);
  }
}
