// The grid on which an answer is given.
import { checkInteger } from '../core/checks.js';
import { InputError, type Remedy } from '../core/errors.js';
import { DEFAULT_SIZE, pairCounts, sinogramOf } from '../core/geometry.js';
import type { Measurement, RigMeasurement, RingMeasurement } from '../core/types.js';
import { optionName, optionValues, rigAdvice } from '../core/wording.js';
import { wavenumberOf } from '../forward/background.js';
import { checkSize, MAX_SIZE } from '../forward/operator.js';
import type { Acquisition } from '../forward/rig.js';

/** Rigs get more, because real objects shorten the wavelength more than the media families do. A sinogram's hardly do. */
const NODES_PER_WAVELENGTH = { ring: 8, rig: 12, sinogram: 6 };
/** The Fourier diffraction theorem needs no solver. Its finest detail, √2 times the wavenumber, fits on three nodes a wavelength. */
const DIFFRACTION = { leastPerWavelength: 3, largestSize: 4096 };
const STRONG_OBJECT_WAVELENGTHS = 16;
const SMALLEST_RIG_SIZE = 48;

/** Background wavelengths across the domain at the highest frequency. */
export function wavelengthsAcross(acquisition: Acquisition): number {
  const highest = acquisition.frequencies.reduce((a, b) => Math.max(a, b));
  if (!('rig' in acquisition)) return highest;
  const { rig } = acquisition;
  return (wavenumberOf(rig, highest)[0] * (rig.domain?.side ?? 1)) / (2 * Math.PI);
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

function tooLarge(waves: number, largest: number, advice: string, remedy?: Remedy): InputError {
  return new InputError(
    'too-large',
    `The domain is ${Number(waves.toPrecision(3))} wavelengths across, which needs a grid beyond the largest, ${largest}. ${advice}`,
    remedy && { remedy },
  );
}

const holdingKnown = (size: number, { known }: Measurement): number =>
  Math.max(size, Math.min(known?.size ?? 0, MAX_SIZE));

function refuseAsRing(measurement: Measurement): never {
  const { sources, receivers } = pairCounts(measurement);
  const advice = `Check the units: these data have no geometry, so they were read as a ring, whose frequencies count wavelengths across the domain. ${rigAdvice(sources, receivers)}`;
  throw tooLarge(wavelengthsAcross(measurement), MAX_SIZE, advice);
}

export function ringSize(ring: RingMeasurement): number {
  const size = Math.round(NODES_PER_WAVELENGTH.ring * wavelengthsAcross(ring));
  if (size > MAX_SIZE) refuseAsRing(ring);
  return holdingKnown(Math.max(size, Math.min(ring.angles, DEFAULT_SIZE), 16), ring);
}

function rigSize(measurement: RigMeasurement): number {
  const [waves, line] = [wavelengthsAcross(measurement), sinogramOf(measurement)];
  const size = Math.round(line ? NODES_PER_WAVELENGTH.sinogram * waves : nodesAcross(waves));
  if (size <= MAX_SIZE) return holdingKnown(Math.max(size, SMALLEST_RIG_SIZE), measurement);
  const { domain, speed, background } = measurement.rig;
  // A ring that lacks a pair comes as a rig without a scale.
  if (!(domain || speed || background || line)) refuseAsRing(measurement);
  const remedy = { method: 'rytov' };
  const advice = `Check the units of the frequencies, and the rig's speed and domain. If they are right, choose a coarser grid with ${optionName('size')}, or a smaller domain. For a sinogram, ${optionValues(remedy)} needs no such grid.`;
  throw tooLarge(waves, MAX_SIZE, advice, line && remedy);
}

/** A problem's measurement, and its size if that is settled. */
interface Sized {
  measurement: RigMeasurement;
  size?: number;
}

/** For a method that uses the solver. */
export function chooseSize({ measurement, size = rigSize(measurement) }: Sized): number {
  checkSize(size);
  const least = Math.floor(2 * wavelengthsAcross(measurement)) + 2;
  checkInteger('size, to hold two nodes a wavelength,', size, least);
  return size;
}

/** The solver's default where that exists, so that the answer can be checked and refined. */
export function chooseDiffractionSize({ measurement, size }: Sized): number {
  const { leastPerWavelength, largestSize } = DIFFRACTION;
  const waves = wavelengthsAcross(measurement);
  const usual = Math.max(Math.round(NODES_PER_WAVELENGTH.sinogram * waves), SMALLEST_RIG_SIZE);
  const needed = Math.max(Math.min(usual, MAX_SIZE), Math.ceil(leastPerWavelength * waves));
  if (size === undefined && needed > largestSize) {
    const advice = `Check the wavelength, and the units of the rig. If they are right, choose a coarser grid with ${optionName('size')}.`;
    throw tooLarge(waves, largestSize, advice);
  }
  checkInteger('size', size ?? needed, 2, largestSize);
  return size ?? needed;
}
