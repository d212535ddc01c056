// What every classical method settles first: the form of the data, and the grid of the answer.
import { checkInteger, checkMeasurement } from '../core/checks.js';
import { badOption, InputError } from '../core/errors.js';
import { DEFAULT_SIZE, isRing, pairCounts, regionOf, sinogramOf } from '../core/geometry.js';
import { MAPS, withImages } from '../core/maps.js';
import type { Domain, Measurement, Medium } from '../core/types.js';
import { optionName, optionValues, rigAdvice } from '../core/wording.js';
import { wavenumberOf } from '../forward/background.js';
import { toFarField } from '../forward/far-field.js';
import { checkSize, MAX_SIZE } from '../forward/operator.js';
import { checkRig } from '../forward/rig.js';
import { refuseFactors } from '../measurement/sinogram.js';

/** Rigs get more, because real objects shorten the wavelength more than the media families do. A sinogram's hardly do. */
const NODES_PER_WAVELENGTH = { ring: 8, rig: 12, sinogram: 6 };
/** The Fourier diffraction theorem needs no solver. Its finest detail, √2 times the wavenumber, fits on three nodes a wavelength. */
const DIFFRACTION = { leastPerWavelength: 3, largestSize: 4096 };
const STRONG_OBJECT_WAVELENGTHS = 16;
const SMALLEST_RIG_SIZE = 48;
/** The misfit that a good answer may leave. */
export const DEFAULT_TOLERANCE = 0.1;
/** The misfit that the solver's own error can leave at the true medium. */
export const SOLVER_ERROR = 0.005;
/** The slack on an estimate of the noise. */
export const NOISE_MARGIN = 1.25;

/** Less misfit than this may be the grid's own error at a strong object. */
const LEAST_TELLING_MISFIT = 0.025;

/** Whether the noise is known, and `excess`, the misfit beside it, is far more. */
export const isFarAboveNoise = (excess: number, noise?: number): boolean =>
  noise !== undefined && excess > Math.max(LEAST_TELLING_MISFIT, 1.5 * noise);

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
    refuseFactors(measurement);
    if (!measurement.measured || measurement.measured.some(Boolean)) return measurement;
    throw new InputError(
      'bad-value',
      'measured marks every pair of source and receiver as missing.',
    );
  }
  const modes = 2 * Math.PI * wavelengthsAcross(measurement);
  const convertible =
    measurement.radius >= 0.5 &&
    measurement.angles > modes &&
    !measurement.calibrate &&
    !measurement.phaseless;
  return convertible ? toFarField(measurement) : measurement;
}

/** For a rig. Only a weak object can be many wavelengths across, and it needs no more nodes than on a ring. */
export function nodesAcross(waves: number, least = NODES_PER_WAVELENGTH.ring): number {
  return Math.max(
    least * waves,
    NODES_PER_WAVELENGTH.rig * Math.min(waves, STRONG_OBJECT_WAVELENGTHS),
  );
}

/** Nodes a wavelength that lower frequencies keep on their coarser grids. Beside a known medium there are none: their error would pass for a change. */
export function coarseSamplingOf(measurement: Measurement, size: number): number | undefined {
  return measurement.known ? undefined : (size - 1) / wavelengthsAcross(measurement);
}

function defaultSize(measurement: Measurement): number {
  const waves = wavelengthsAcross(measurement);
  const size = isRing(measurement)
    ? Math.max(
        Math.round(NODES_PER_WAVELENGTH.ring * waves),
        Math.min(measurement.angles, DEFAULT_SIZE),
        16,
      )
    : Math.max(
        Math.round(
          sinogramOf(measurement) ? NODES_PER_WAVELENGTH.sinogram * waves : nodesAcross(waves),
        ),
        SMALLEST_RIG_SIZE,
      );
  if (size <= MAX_SIZE) return Math.max(size, Math.min(measurement.known?.size ?? 0, MAX_SIZE));
  const { sources, receivers } = pairCounts(measurement);
  const remedy = { method: 'rytov' };
  const advice = isRing(measurement)
    ? `Check the units: these data have no geometry, so they were read as a ring, whose frequencies count wavelengths across the domain. ${rigAdvice(sources, receivers)}`
    : `Check the units of the frequencies, and the rig's speed and domain. If they are right, choose a coarser grid with ${optionName('size')}, or a smaller domain. For a sinogram, ${optionValues(remedy)} needs no such grid.`;
  throw new InputError(
    'too-large',
    `The domain is ${Number(waves.toPrecision(3))} wavelengths across, which needs a grid beyond the largest, ${MAX_SIZE}. ${advice}`,
    sinogramOf(measurement) ? { remedy } : {},
  );
}

export function chooseSize(measurement: Measurement, size = defaultSize(measurement)): number {
  checkSize(size);
  const least = Math.floor(2 * wavelengthsAcross(measurement)) + 2;
  checkInteger('size, to hold two nodes a wavelength,', size, least);
  return size;
}

/** The solver's default where that exists, so that the answer can be checked and refined. */
export function chooseDiffractionSize(measurement: Measurement, size?: number): number {
  const { leastPerWavelength, largestSize } = DIFFRACTION;
  const waves = wavelengthsAcross(measurement);
  const usual = Math.max(Math.round(NODES_PER_WAVELENGTH.sinogram * waves), SMALLEST_RIG_SIZE);
  const needed = Math.max(Math.min(usual, MAX_SIZE), Math.ceil(leastPerWavelength * waves));
  if (size === undefined && needed > largestSize) {
    throw new InputError(
      'too-large',
      `The domain is ${Number(waves.toPrecision(3))} wavelengths across, which needs a grid beyond the largest, ${largestSize}. ` +
        `Check the wavelength, and the units of the rig. If they are right, choose a coarser grid with ${optionName('size')}.`,
    );
  }
  checkInteger('size', size ?? needed, 2, largestSize);
  return size ?? needed;
}

export function domainOf(measurement: Measurement): Domain | undefined {
  return isRing(measurement) ? undefined : measurement.rig.domain;
}

export function requirePhase(measurement: Measurement, subject: string): void {
  if (!measurement?.phaseless) return;
  const remedy = { method: 'fwi' };
  throw badOption(
    'phaseless',
    `${subject} needs the phase of the data. Give ${optionValues(remedy)}.`,
    remedy,
  );
}

/** The medium with nothing outside the domain's radius, unless a known medium is there. */
export function withinRegion(medium: Medium, measurement: Measurement): Medium {
  const region = !measurement.known && regionOf(medium.size, domainOf(measurement));
  if (!region) return medium;
  return withImages(medium, (image, name) =>
    image.map((value, node) => (region[node] ? value : MAPS[name].blank)),
  );
}
