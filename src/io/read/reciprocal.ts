// Whether data stay the same when their sources and receivers are swapped.
import { sampleReader } from '../arrays/samples.js';
import type { Catalog, StoredArray } from '../arrays/stored.js';
import { antennasOf } from './columns.js';
import type { Reading } from './options.js';

/** Of the difference over the data. Antennas that both send and receive are reciprocal but for noise. */
const TOLERANCES = { shared: 0.2, other: 1e-4 };

/** `array` has as many sources as receivers. */
export function isSymmetric(
  catalog: Catalog,
  array: StoredArray,
  axes: string[],
  options: Reading,
): boolean {
  const [one, other] = [
    ['frequency', 'source', 'receiver', 'part'],
    ['frequency', 'receiver', 'source', 'part'],
  ].map((wanted) => sampleReader(catalog, array, axes, wanted));
  const shared = antennasOf(catalog, options).shared && !options.rig?.missing?.length;
  for (let index = 0; index < one.count; index++) {
    const swapped = other.read(index);
    let [difference, norm] = [0, 0];
    one.read(index).forEach((value, i) => {
      // A missing value is NaN.
      difference += ((value || 0) - (swapped[i] || 0)) ** 2;
      norm += (value || 0) ** 2;
    });
    if (difference > TOLERANCES[shared ? 'shared' : 'other'] ** 2 * norm) return false;
  }
  return true;
}
