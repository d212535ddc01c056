// A misspelt option would be ignored in silence. It only warns, since released programs may pass extra ones.
import { warn } from './task.js';
import type { TaskOptions } from './types.js';

/** Every option of a type, as keys, so that the type checker finds one that is left out. */
export type OptionNames<Options> = Record<Exclude<keyof Options, keyof TaskOptions>, unknown>;

const TASK_OPTIONS = ['signal', 'onProgress', 'onWarning'];

/** Insertions, deletions, changes and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  rows[0] = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The known name that `name` was probably meant to be. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const distances = known.map((other) => editDistance(plain(name), plain(other)));
  const least = Math.min(...distances);
  return least <= Math.max(1, name.length / 3) ? known[distances.indexOf(least)] : undefined;
}

export function warnOfUnknown<Options extends object>(
  options: Options | undefined,
  names: OptionNames<NoInfer<Options>>,
): void {
  const known = [...Object.keys(names), ...TASK_OPTIONS];
  for (const [name, value] of Object.entries(options ?? {})) {
    if (value === undefined || known.includes(name)) continue;
    const nearest = nearestName(name, known);
    const advice = nearest ? `Did you mean "${nearest}"?` : `The options are ${known.join(', ')}.`;
    const message = `The option "${name}" is unknown here, and has no effect. ${advice}`;
    warn(options as TaskOptions, { code: 'unknown-option', message });
  }
}
