// A shell lists slice10 before slice2.
import { basename } from 'node:path';
import { InputError } from '../core/errors.js';
import { listed, optionName } from '../core/wording.js';
import { type NumberedName, numberedNames, skipsIn } from '../io/parts/numbered-names.js';
import type { Terminal } from './terminal.js';

/** Shells sort by character codes, and in many locales pass over punctuation. */
function isAlphabetical(paths: string[]): boolean {
  return [paths, paths.map((path) => path.replace(/[^\p{L}\d]/gu, ''))].some((names) =>
    names.every((name, i) => i === 0 || names[i - 1] <= name),
  );
}

const byNumbers = (a: NumberedName, b: NumberedName): number =>
  a.numbers.map((number, i) => number - b.numbers[i]).find(Boolean) ?? 0;

/**
 * Sorts numbered files that are listed alphabetically, among the places that they have in `paths`. Any other order
 * is the user's own. Slices must have no gap. Their names tell them, unless the caller says what the files are.
 */
export function inNumberOrder(
  terminal: Pick<Terminal, 'warn'>,
  paths: string[],
  role?: 'slices' | 'samples',
): string[] {
  const override = `To take the files as they are, give ${optionName('asListed')}.`;
  const ordered = [...paths];
  for (const family of numberedNames(paths)) {
    const names = family.map(({ position }) => paths[position]);
    const areSlices = role ? role === 'slices' : /slice/i.test(basename(names[0]));
    const numbers = family.flatMap((name) => (name.numbers.length === 1 ? name.numbers : []));
    const after = areSlices ? skipsIn(numbers) : [];
    if (after.length > 0) {
      const message = `The numbers of ${listed(names, 2)} skip some after ${listed(after)}, which would shift every later slice. ${override}`;
      throw new InputError('bad-shape', message, { after });
    }
    if (!isAlphabetical(names)) continue;
    family.toSorted(byNumbers).forEach(({ position }, i) => {
      ordered[family[i].position] = paths[position];
    });
  }
  const moved = ordered.findIndex((path, i) => path !== paths[i]);
  if (moved >= 0)
    terminal.warn({
      code: 'files-sorted',
      message: `The files are taken in the order of their numbers: ${ordered[moved]} comes before ${paths[moved]}. ${override}`,
    });
  return ordered;
}
