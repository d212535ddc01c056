// The numbers that the user gave the samples. A missing slice would move every later one, so a stack must be whole.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import { listed } from '../../core/wording.js';
import { numberedNames, skipsIn } from '../parts/numbered-names.js';
import type { Part } from './measurements.js';
import type { Reading } from './options.js';

const hasPitch = ({ acquisition }: Part): boolean =>
  'rig' in acquisition && !!acquisition.rig.slicePitch;

/** From a pattern or a table, or else from the names of files that each hold one sample. */
export function numbersOf(parts: Part[]): number[] | undefined {
  if (parts.every(({ numbers }) => numbers)) return parts.flatMap(({ numbers }) => numbers!);
  if (parts.some(({ count }) => count > 1)) return undefined;
  const [family] = numberedNames(parts.map(({ name }) => name));
  if (family?.length !== parts.length || family[0].numbers.length !== 1) return undefined;
  return family.map(({ numbers }) => numbers[0]);
}

function missingSlices(name: string, after: number[], advice: string): InputError {
  const message = `${name}: the slices' numbers skip some after ${listed(after)}, which would shift every later slice. Add the missing ones, or ${advice}.`;
  return new InputError('bad-shape', message, { file: name, after });
}

/** For the parts of one pattern or table, which is called `name`. */
export function checkNumbering(name: string, parts: Part[], options: Reading): void {
  const numbers = parts.flatMap((part) => part.numbers ?? []);
  const twice = numbers.findIndex((number, i) => number === numbers[i - 1]);
  if (twice > 0 && numbers.length === parts.length) {
    const message = `${name}: ${parts[twice - 1].name} and ${parts[twice].name} are both for sample ${numbers[twice]}. Keep one.`;
    throw new InputError('ambiguous-file', message, { file: name });
  }
  const after = skipsIn(numbers);
  if (after.length === 0) return;
  if (hasPitch(parts[0]) || /\{slice\}/i.test(`${name} ${options.variable}`))
    throw missingSlices(
      name,
      after,
      'take them as separate samples, by {sample} and a rig without "slicePitch"',
    );
  const message = `${name}: the samples' numbers skip some after ${listed(after)}. The rest follow one another, so a volume of them would be too short.`;
  warn(options, { code: 'missing-samples', message });
}

/** For files that were listed by name. */
export function checkListedSlices(parts: Part[]): void {
  const after = hasPitch(parts[0]) ? skipsIn(numbersOf(parts) ?? []) : [];
  if (after.length > 0)
    throw missingSlices(
      `${parts[0].name} and the rest`,
      after,
      'leave "slicePitch" out of the rig',
    );
}
