// What the caller can say about a file that does not describe itself.
import { checkFrequencies, checkPositive } from '../../core/checks.js';
import { badOption, type InputError } from '../../core/errors.js';
import type { TaskOptions } from '../../core/types.js';
import { warnOfUnknown } from '../../core/unknown-options.js';
import { optionName } from '../../core/wording.js';

export interface ReadOptions extends Pick<TaskOptions, 'onWarning'> {
  /**
   * The array to read, such as "run1/field". "re+im" joins two real arrays. In a dataset,
   * "field,truth" names the media too.
   */
  variable?: string;
  /**
   * The axes as NumPy or MATLAB shows them: sample, frequency, source, receiver and part (re/im) for
   * data; sample, y and x for media. "source,receiver,sample/y,x,sample" names both in a dataset.
   */
  axes?: string | string[];
  /** The file's convention: "exp(-iwt)", which is ours and the default, or "exp(+iwt)". */
  timeConvention?: string;
  /** In the order of the data's frequency axis. Replaces the file's own. */
  frequencies?: number[];
  /** The receivers' radius, or Infinity for far-field data. Replaces the file's own. */
  radius?: number;
  /** The η of a white pixel in a PNG. Black is 0. */
  contrast?: number;
}

export function badReadOption(option: keyof ReadOptions, problem: string): InputError {
  return badOption(option, `Check ${optionName(option)}: ${problem}.`);
}

/** For a format whose conventions are fixed, where obeying an option would apply it twice. */
export function refuseOptions(
  options: ReadOptions,
  fixed: readonly (keyof ReadOptions)[],
  format: string,
): void {
  const given = fixed.find((option) => options[option] !== undefined);
  if (given) throw badReadOption(given, `${format}, which settles that. Leave the option out`);
}

/** Whether the file's complex values must be conjugated. */
export function isConjugated({ timeConvention = 'exp(-iwt)' }: ReadOptions): boolean {
  const spelling = String(timeConvention)
    .toLowerCase()
    .replace('−', '-')
    .replace(/^e(xp|\^|(?=[-+]))|[\s(){}*]|[ij]\*?(w|ω|omega)\*?t/g, '');
  if (['-', 'minus', 'negative', 'physics'].includes(spelling)) return false;
  if (['+', 'plus', 'positive', 'engineering'].includes(spelling)) return true;
  if (spelling === '' && /[ij]/.test(timeConvention)) return true;
  throw badReadOption('timeConvention', `"${timeConvention}" is neither exp(-iwt) nor exp(+iwt)`);
}

export function checkReadOptions(options: ReadOptions): void {
  warnOfUnknown(options, {
    variable: 1,
    axes: 1,
    timeConvention: 1,
    frequencies: 1,
    radius: 1,
    contrast: 1,
  });
  const { frequencies, radius, contrast, variable } = options;
  if (frequencies !== undefined) checkFrequencies(frequencies);
  if (radius !== undefined && radius !== Infinity) checkPositive('radius', radius);
  if (contrast !== undefined && !(Number.isFinite(contrast) && contrast !== 0)) {
    throw badReadOption('contrast', `it must be a number other than 0, not ${contrast}`);
  }
  if (variable !== undefined && typeof variable !== 'string') {
    throw badReadOption('variable', 'it must be a string');
  }
  isConjugated(options);
}
