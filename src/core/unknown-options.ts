// A misspelt option is refused, since a call without it may give a wrong answer that looks right.
import leven from 'leven';
import { InputError } from './errors.js';
import type { TaskOptions } from './types.js';

/** Every option of a type, as keys, so that the type checker finds one that is left out. */
export type OptionNames<Options> = Record<Exclude<keyof Options, keyof TaskOptions>, unknown>;

const TASK_OPTIONS = ['signal', 'onProgress', 'onWarning'];

const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
const lettersOf = (name: string): string => [...plain(name)].sort().join('');

/** The known name that `name` was probably meant to be. Letters that are only out of order count half. */
function nearestName(name: string, known: readonly string[]): string | undefined {
  const distances = known.map((other) => {
    const edits = leven(plain(name), plain(other));
    return Math.min(edits, (edits + leven(lettersOf(name), lettersOf(other))) / 2);
  });
  const least = Math.min(...distances);
  return least <= Math.max(1, name.length / 3) ? known[distances.indexOf(least)] : undefined;
}

export function refuseUnknownOptions<Options extends object>(
  options: Options | undefined,
  names: OptionNames<NoInfer<Options>>,
): void {
  const known = [...Object.keys(names), ...TASK_OPTIONS];
  for (const [name, value] of Object.entries(options ?? {})) {
    if (value === undefined || known.includes(name)) continue;
    const nearest = nearestName(name, known);
    const advice = nearest ? `Did you mean "${nearest}"?` : `The options are ${known.join(', ')}.`;
    throw new InputError('bad-option', `The option "${name}" is unknown here. ${advice}`, {
      option: name,
      nearest,
    });
  }
}
