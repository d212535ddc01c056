// What every classical method settles first: the form of the data, and the grid of the answer.
import { checkInteger, checkMeasurement } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { DEFAULT_SIZE, isRing } from '../core/geometry.js';
import type { Domain, Measurement, Medium } from '../core/types.js';
import { wavenumberOf } from '../forward/background.js';
import { toFarField } from '../forward/far-field.js';
import { checkSize, MAX_SIZE } from '../forward/operator.js';
import { checkRig } from '../forward/rig.js';

/** Rigs get more, because real objects shorten the wavelength more than the media families do. */
const NODES_PER_WAVELENGTH = { ring: 8, rig: 12 };
const SMALLEST_RIG_SIZE = 48;

/** Background wavelengths across the domain at the highest frequency. */
export function wavelengthsAcross(measurement: Measurement): number {
  const highest = measurement.frequencies.reduce((a, b) => Math.max(a, b));
  if (isRing(measurement)) return highest;
  const { rig } = measurement;
  return (wavenumberOf(rig, highest)[0] * (rig.domain?.side ?? 1)) / (2 * Math.PI);
}

/**
 * Checks the measurement, and carries a ring to the far field if that loses nothing: the ring must
 * enclose the domain's inscribed disc, and have a receiver for each mode that leaves it.
 */
export function prepareMeasurement(measurement: Measurement): Measurement {
  checkMeasurement(measurement);
  if (!isRing(measurement)) {
    checkRig(measurement.rig);
    if (!measurement.measured || measurement.measured.some(Boolean)) return measurement;
    throw new InputError(
      'bad-value',
      'measured marks every pair of source and receiver as missing.',
    );
  }
  const modes = 2 * Math.PI * wavelengthsAcross(measurement);
  const convertible =
    measurement.radius >= 0.5 && measurement.angles > modes && !measurement.calibrate;
  return convertible ? toFarField(measurement) : measurement;
}

function defaultSize(measurement: Measurement): number {
  const waves = wavelengthsAcross(measurement);
  const size = isRing(measurement)
    ? Math.max(
        Math.round(NODES_PER_WAVELENGTH.ring * waves),
        Math.min(measurement.angles, DEFAULT_SIZE),
        16,
      )
    : Math.max(Math.round(NODES_PER_WAVELENGTH.rig * waves), SMALLEST_RIG_SIZE);
  if (size <= MAX_SIZE) return size;
  throw new InputError(
    'too-large',
    `The domain is ${Number(waves.toPrecision(3))} wavelengths across, which needs a grid beyond the largest, ${MAX_SIZE}. Check the units of the frequencies, and the rig's speed and domain.`,
  );
}

export function chooseSize(measurement: Measurement, size = defaultSize(measurement)): number {
  checkSize(size);
  const least = Math.floor(2 * wavelengthsAcross(measurement)) + 2;
  checkInteger('size, to hold two nodes a wavelength,', size, least);
  return size;
}

export function domainOf(measurement: Measurement): Domain | undefined {
  return isRing(measurement) ? undefined : measurement.rig.domain;
}

/** `values` is [channel, y, x]: η's real part, and its imaginary part if there are two channels. */
export function toMedium(
  values: Float32Array | Float64Array,
  size: number,
  domain?: Domain,
): Medium {
  const nodes = size * size;
  return {
    size,
    eta: Float32Array.from(values.subarray(0, nodes)),
    ...(values.length > nodes && { etaImag: Float32Array.from(values.subarray(nodes)) }),
    ...(domain && { domain: structuredClone(domain) }),
  };
}
