// The arrays that an answer is stored as.
import { checkArray } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import type { Medium } from '../../core/types.js';
import { UNEVEN_NAME } from '../read/uneven.js';
import { constantArray, mediumArrays, stampArrays, unitArrays } from './records.js';
import type { RecordArray } from './records.js';

/** Further results of one sample, by name. One value for each node is stored as [y, x], and a lone number as a setting. `trusted` and its like hold one value. */
export type Extra = Record<string, ArrayLike<number> | number | undefined>;

const ONE_A_SAMPLE = ['trusted', 'changed', 'sample_number'];

/** Answers may differ in everything but their unit of length, which is a text. */
export const mayVaryInAnswers = (): boolean => true;

export function reconstructionArrays(
  medium: Medium,
  extra: Extra = {},
  z?: ArrayLike<number>,
): RecordArray[] {
  const heights = z ? [constantArray('z', z)] : [];
  // Echoes show no η, and zeros would pass for one.
  const isGrid = extra.echo && !medium.eta.some(Boolean);
  const own = mediumArrays(medium, true).filter(({ name }) => name !== 'eta' || !isGrid);
  const arrays = [...own, ...heights, ...unitArrays(medium.domain)];
  const taken = [UNEVEN_NAME, ...[...arrays, ...stampArrays()].map(({ name }) => name)];
  for (const [key, values] of Object.entries(extra)) {
    if (values === undefined) continue;
    // MATLAB could not name a variable "sound-speed".
    const name = key.replaceAll('-', '_');
    if (!/^[a-z]\w{0,62}$/i.test(name) || taken.includes(name)) {
      throw new InputError('bad-option', `"${key}" cannot be the name of an extra array.`);
    }
    taken.push(name);
    if (typeof values === 'number') {
      checkArray(key, [values], [1]);
      arrays.push(constantArray(name, values));
      continue;
    }
    const image = values.length === medium.size ** 2 && [medium.size, medium.size];
    const shape = ONE_A_SAMPLE.includes(name) ? [] : image || [values.length];
    checkArray(key, values, shape);
    arrays.push({ name, type: 'float32', shape, values });
  }
  return arrays;
}
