// What every classical method settles first: the form of the data, and the grid of the answer.
import { checkInteger, checkMeasurement } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { DEFAULT_SIZE, isRing, pairCounts } from '../core/geometry.js';
import type { Domain, Measurement } from '../core/types.js';
import { rigAdvice } from '../core/wording.js';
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
  if (size <= MAX_SIZE) return Math.max(size, Math.min(measurement.known?.size ?? 0, MAX_SIZE));
  const { sources, receivers } = pairCounts(measurement);
  const advice = isRing(measurement)
    ? `Check the units: these data have no geometry, so they were read as a ring, whose frequencies count wavelengths across the domain. ${rigAdvice(sources, receivers)}`
    : "Check the units of the frequencies, and the rig's speed and domain. If they are right, choose a coarser grid with --size (size in code), or a smaller domain.";
  throw new InputError(
    'too-large',
    `The domain is ${Number(waves.toPrecision(3))} wavelengths across, which needs a grid beyond the largest, ${MAX_SIZE}. ${advice}`,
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
