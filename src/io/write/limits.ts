// We write no file that we would refuse to read.
import { elementCount } from '../../core/arrays.js';
import { checkLimit, MAX_SAMPLE_NUMBERS, MAX_SAMPLES } from '../limits.js';
import { MAX_SETTING_NUMBERS, MAX_SIDE } from '../limits.js';
import type { RecordArray } from './records.js';

/** `shape` is [frequency, source, receiver]. */
export function checkDataFit(shape: number[]): void {
  const what = `The count of numbers in one sample's data, ${shape.join(' × ')} complex values,`;
  const advice = ' Use fewer frequencies, sources or receivers in one file.';
  checkLimit(what, 2 * elementCount(shape), MAX_SAMPLE_NUMBERS, advice);
}

export function checkReadable(record: RecordArray[], count: number): void {
  checkLimit('The sample count of a file', count, MAX_SAMPLES);
  for (const { name, shape, values } of record) {
    if (name === 'data') checkDataFit(shape);
    else if (name === 'eta' && shape.length === 2) {
      checkLimit('The side of a medium in a file', shape[0], MAX_SIDE);
    } else if (!values && name !== 'measured') {
      checkLimit(`The length of "${name}"`, elementCount(shape), MAX_SETTING_NUMBERS);
    }
  }
}
