// Samples as the method's authors store them, so that their code can use ours.
import { checkMeasurement, checkMedium } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { defaultFrequencies, isRing } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import type { Medium, RingMeasurement, Sample, TaskOptions } from '../../core/types.js';
import { timesTransposed } from '../../numerics/complex-matrix.js';
import { constantArray, type RecordArray } from '../write/records.js';
import { AUTHORS_RADIUS, onAuthorsRing, samplingMatrix } from './sampling.js';

/** In the order of the records, and in which they are put in place. */
export const AUTHORS_FILES = ['scatter.h5', 'eta.h5'];

function checkStorable({ measurement, medium }: Sample): [RingMeasurement, Medium] {
  const lacking = (need: string): InputError =>
    new InputError(
      'unsupported',
      `The authors' layout needs ${need}. Write .h5, .npz or .mat instead.`,
    );
  checkMeasurement(measurement);
  if (measurement.calibrate || measurement.known)
    throw lacking('calibrated data of the whole medium');
  if (!isRing(measurement)) throw lacking('data on a full ring, not on a rig');
  if (!medium) throw lacking('the media beside the data');
  checkMedium(medium);
  if (medium.etaImag || medium.density || medium.domain)
    throw lacking('real media on the unit square');
  if (medium.size !== measurement.angles || medium.size < 4) {
    throw lacking(
      `as many angles as nodes a side, at least 4, not ${measurement.angles} and ${medium.size}`,
    );
  }
  return [measurement, medium];
}

function warnOfDifferences(
  { radius, frequencies, angles }: RingMeasurement,
  options: TaskOptions,
): void {
  if (radius !== AUTHORS_RADIUS) {
    warn(options, {
      code: 'moved-receivers',
      message: `The authors' receivers are at radius ${AUTHORS_RADIUS}. Moving the data there loses a little near-field detail; simulate with radius ${AUTHORS_RADIUS} to keep it.`,
    });
  }
  const usual = defaultFrequencies(angles);
  if (String(frequencies) === String(usual)) return;
  warn(options, {
    code: 'unusual-frequencies',
    message: `The authors' code expects the frequencies ${usual.join(', ')}, and these data have ${frequencies.join(', ')}.`,
  });
}

function row(name: string, length: number, valueAt: (index: number) => number): RecordArray {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = valueAt(i);
  return { name, type: 'float64', shape: [length], values };
}

/** Returns a function that gives a sample's arrays for each of the two files. */
export function createAuthorsEncoder(options: TaskOptions): (sample: Sample) => RecordArray[][] {
  const matrices = new Map<string, Float64Array>();
  return (sample) => {
    const [measurement, { size, eta }] = checkStorable(sample);
    if (matrices.size === 0) warnOfDifferences(measurement, options);
    const scatter = measurement.frequencies.flatMap((frequency, band) => {
      const key = `${frequency} ${size}`;
      const sampling = { frequency, angles: size, radius: AUTHORS_RADIUS, size };
      if (!matrices.has(key)) matrices.set(key, samplingMatrix(sampling));
      const field = timesTransposed(onAuthorsRing(measurement, band), matrices.get(key)!);
      return [
        row(`scatter_real_freq_${band + 1}`, size ** 2, (i) => -field[2 * i]),
        row(`scatter_imag_freq_${band + 1}`, size ** 2, (i) => field[2 * i + 1]),
      ];
    });
    // An attribute, so that the file lists the same arrays as theirs.
    const frequencies = {
      ...constantArray('frequencies', measurement.frequencies),
      attribute: true,
    };
    const media = row('eta', size ** 2, (i) => eta[(i % size) * size + Math.floor(i / size)]);
    return [[...scatter, frequencies], [media]];
  };
}
